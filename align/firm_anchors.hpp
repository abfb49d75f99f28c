#pragma once

#include <vector>

#include "align/support.hpp"

namespace tseed::align {

/// Keeps those of a chain's anchors that the best alignment surely passes through, and always the outermost two.
/// An anchor between two indels may be chance, or a copy in a tandem repeat, and would hold the indels apart.
void keep_firm_anchors(Anchors anchors, std::vector<tseed_anchor>& firm);

}  // namespace tseed::align
