#pragma once

#include "core/pairwise/gap_filler.hpp"
#include "core/pairwise/nearby_diagonals.hpp"

// What one diagonal tells of a short read, for a tenth of the cost of a path.

namespace tseed {

/// If the whole read lies on a diagonal, with substitutions so sparse that an extension would need no matrix and clip
/// nothing, appends those and returns true. Otherwise it may have appended some.
inline bool lies_plainly(const Comparison& comparison, i64 diagonal, std::vector<Edit>& edits) {
  const Range read = comparison.read.offsets;
  if (comparison.read.holes || comparison.reference.holes ||
      !comparison.reference.offsets.holds({read.begin + diagonal, read.end + diagonal}))
    return false;
  // Of the substitutions that have no solid match between them.
  i64 crowd_loss = 0;
  i64 last = read.begin - GapFiller::kSolidMatch - 1;
  i64 loss = 0;
  i64 least_to_end = std::numeric_limits<int>::max();
  for (i64 first = read.begin; first < read.end; first += kBasesPerLoad) {
    for (u64 bits = comparison.differences({first, first + diagonal}) & bits_of_bases({0, read.end - first}); bits != 0;
         bits &= bits - 1) {
      const i64 at = first + std::countr_zero(bits) / 2;
      const Point point{at, at + diagonal};
      const i64 own =
          edits.emplace_back(Edit::kSubstitution, point, 1, comparison.costs.substitution(comparison.qualities[at]))
              .loss;
      crowd_loss = own + (at - last > GapFiller::kSolidMatch ? 0 : crowd_loss);
      // In a tandem repeat, one gap may spare the read two substitutions that lie far apart.
      if (loss + own > comparison.costs.cheapest_gap() && loss > 0 && at - last > GapFiller::kSolidMatch &&
          matches_nearby(comparison, diagonal, {at - GapFiller::kSolidMatch, at}, GapFiller::kSolidMatch))
        return false;
      least_to_end = std::min(least_to_end, kMatchGain * (read.end - at) + loss);
      loss += own;
      last = at;
      if (crowd_loss > comparison.costs.cheapest_gap() ||
          kMatchGain * (at + 1 - read.begin) - loss <= -comparison.clips[0])
        return false;
    }
  }
  return least_to_end - loss > -comparison.clips[1];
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
