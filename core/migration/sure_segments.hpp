#pragma once

#include "core/writing/index_image.hpp"

namespace tseed {

/// The map of format 1 does not say which segments are sure. This marks those in a collinear stretch that is long and
/// alike enough to be the haplotype's own place, by the rule that format 2 was written with.
void write_sure_segments(IndexImage& image);

}  // namespace tseed
