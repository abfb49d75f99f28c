#pragma once

#include "core/pairwise/gap_filler.hpp"
#include "core/pairwise/nearby_diagonals.hpp"

// What one diagonal tells of a short read, for a tenth of the cost of a path.

namespace tseed {

/// If the whole read lies on a diagonal, with substitutions so sparse that an extension would need no matrix and clip
/// nothing, appends those and returns true. Otherwise it may have appended some.
inline bool lies_plainly(const Comparison& comparison, i64 diagonal, std::vector<Edit>& edits) {
  const Range read = comparison.read.offsets;
  if (!comparison.reference.offsets.holds(read + diagonal)) return false;
  // Of the substitutions that have no solid match between them.
  i64 crowd_loss = 0;
  i64 last = read.begin - GapFiller::kSolidMatch - 1;
  i64 loss = 0;
  i64 least_to_end = std::numeric_limits<int>::max();
  const auto take = [&](i64 before, int own) {
    const i64 at = read.begin + before;
    const bool follows_solid_match = at - last > GapFiller::kSolidMatch;
    // In a tandem repeat, one gap may spare the read two substitutions that lie far apart.
    if (follows_solid_match && loss > 0 && loss + own > comparison.costs.cheapest_gap() &&
        matches_nearby(comparison, diagonal, {at - GapFiller::kSolidMatch, at}, GapFiller::kSolidMatch))
      return false;
    edits.emplace_back(Edit::kSubstitution, Point{at, at + diagonal}, 1, own);
    crowd_loss = own + (follows_solid_match ? 0 : crowd_loss);
    least_to_end = std::min(least_to_end, kMatchGain * (read.end - at) + loss);
    loss += own;
    last = at;
    return crowd_loss <= comparison.costs.cheapest_gap() && kMatchGain * (before + 1) - loss > -comparison.clips[0];
  };
  return comparison.for_each_difference<kRightward>({read.begin, read.begin + diagonal}, read.length(), take) &&
         least_to_end - loss > -comparison.clips[1];
}

/// About the least that a path through a diagonal loses on some bases. Only differences beside a match of four bases
/// count: past an indel the diagonal is lost, and few matches are so long.
inline i64 least_loss_on(const Comparison& comparison, i64 diagonal, Range bases, i64 enough) {
  constexpr i64 kBeside = 4;
  constexpr i64 kStep = kBasesPerLoad - 2 * kBeside;
  bases =
      bases.intersection({comparison.reference.offsets.begin - diagonal, comparison.reference.offsets.end - diagonal});
  i64 loss = 0;
  for (i64 first = bases.begin; first < bases.end && loss <= enough; first += kStep) {
    const u64 all = comparison.differences({first - kBeside, first - kBeside + diagonal});
    u64 any_of_four = all | (all >> 2);
    any_of_four |= any_of_four >> 4;
    const u64 amid_others = any_of_four & (any_of_four >> (2 * (kBeside + 1)));
    for (u64 bits = (all >> (2 * kBeside)) & ~amid_others & bits_of_bases({0, std::min(kStep, bases.end - first)});
         bits != 0; bits &= bits - 1) {
      const i64 at = first + std::countr_zero(bits) / 2;
      loss += comparison.substitution({at, at + diagonal});
    }
  }
  return loss;
}

}  // namespace tseed
