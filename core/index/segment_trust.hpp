#pragma once

#include <vector>

#include "core/index/sections.hpp"

namespace tseed {

/// A bit for each segment of the reference map: whether it lies in a collinear stretch that is long enough to be the
/// haplotype's own place, rather than a relative of something that the reference lacks. Needs the catalog and the
/// segments. The words are followed by a spare one.
std::vector<u64> find_sure_segments(const Sections& sections);

}  // namespace tseed
