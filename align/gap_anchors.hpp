#pragma once

#include <vector>

#include "align/support.hpp"

namespace tseed::align {

/// Exact matches at which a wide gap may be cut into narrow ones, from left to right. A chain lacks them where the
/// read's seeds lie on a haplotype that has no sure place.
///
/// Only strings that each stretch has once count, so a tandem repeat is left whole for a matrix to judge.
std::vector<tseed_anchor> anchors_in_gap(Codes read, Codes reference);

}  // namespace tseed::align
