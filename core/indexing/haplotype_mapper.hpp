#pragma once

#include <vector>

#include "core/index/anchors.hpp"
#include "core/index/catalog.hpp"

namespace tseed {

/// Denser than the anchors that an index stores, to find short and diverged stretches.
using MappingAnchors = AnchorTable<8>;

/// Bases [start, end) of a haplotype that follow one diagonal of R.
struct MappedSegment {
  i64 start;
  i64 end;
  i64 diagonal;
};

/// Finds where a fragment, bases[begin, end), follows the reference. The segments are in order and disjoint.
///
/// A chain starts at an anchor that is unique in the reference and runs both ways along its diagonal, through
/// substitutions and across small indels. Repeats are thus placed by their unique flanks, or not at all.
std::vector<MappedSegment> map_fragment(PackedBases bases, i64 begin, i64 end, const Catalog& catalog,
                                        const MappingAnchors& anchors);

}  // namespace tseed
