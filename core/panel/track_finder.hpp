#pragma once

#include <vector>

#include "core/index/index.hpp"

namespace tseed {

/// Segments of the map that follow each other with only small gaps.
struct Leg {
  Range own;
  Range target;
};

/// A track as the map has it. Its legs ascend on R's forward strand, and on whichever strand of T runs along that.
struct TrackCourse {
  std::vector<Leg> legs;
  u32 genome = 0;
  bool is_reversed = false;

  [[nodiscard]] Range own() const { return legs.front().own.hull(legs.back().own); }
  [[nodiscard]] Range target() const { return legs.front().target.hull(legs.back().target); }
};

/// Those of one fragment of T's forward strand. No two share a base of it. What lies between two legs of a track,
/// such as an inversion or an extra copy, is a variant.
std::vector<TrackCourse> find_tracks(const Index& index, const Catalog::Fragment& fragment);

/// Calls visit(own bases, where they start in R, whether that is sure) for each mapped segment in some of T.
template <class Visit>
void for_each_segment(const ReferenceMap& map, Range own, Visit visit) {
  for (i64 at = own.begin; at < own.end;) {
    const ReferenceMap::Stretch stretch = map.stretch_from({static_cast<u64>(at)});
    const Range bases{at, std::min(own.end, at + static_cast<i64>(stretch.length))};
    if (stretch.target != ReferenceMap::kUnmapped) visit(bases, stretch.target, stretch.is_sure);
    at = bases.end;
  }
}

}  // namespace tseed
