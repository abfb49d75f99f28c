#pragma once

#include "core/pairwise/comparison.hpp"

namespace tseed {

/// How far on either side the diagonals lie that are near another.
inline constexpr i64 kNearDiagonals = 16;

enum class Diagonals { kOthers, kAll };

/// Whether so many of some bases of the read match in a row, on a diagonal near a given one. It takes a twentieth of
/// the time of a matrix. `run` is from 4 to 16. Near an end of the reference, it may say so wrongly.
inline bool matches_nearby(const Comparison& comparison, i64 diagonal, Range bases, i64 run,
                           Diagonals which = Diagonals::kOthers) {
  // One for each base of a byte.
  using Phases = u64 __attribute__((vector_size(4 * sizeof(u64))));
  constexpr i64 kPhases = 4;
  const Letters& reference = comparison.reference;
  if (!reference.offsets.holds({bases.begin + diagonal - kNearDiagonals, bases.end + diagonal + kNearDiagonals}))
    return true;
  const i64 starts_per_load = kBasesPerLoad + 1 - run;
  const i64 half = run < 8 ? 4 : 8;
  for (i64 first = bases.begin; first + run <= bases.end; first += starts_per_load) {
    const u64 own = comparison.read.bases.some_at(first + comparison.read.shift);
    const i64 centre = first + diagonal + reference.shift;
    const i64 left_out = which == Diagonals::kOthers ? centre : -kBasesPerWord;
    Phases missed = ~Phases{};
    for (i64 at = (centre - kNearDiagonals) & -kPhases; at <= centre + kNearDiagonals; at += kPhases) {
      Phases differ = (reference.bases.some_at(at) >> Phases{0, 2, 4, 6}) ^ own;
      differ |= differ >> 1;
      differ |= differ >> 2;
      differ |= differ >> 4;
      differ |= differ >> (2 * (half - 4));
      differ |= differ >> (2 * (run - half));
      missed &= differ | Phases(Phases{0, 1, 2, 3} == static_cast<u64>(left_out - at));
    }
    const u64 starts = kLowBitOfEachBase & bits_of_bases({0, std::min(starts_per_load, bases.end - run + 1 - first)});
    if ((~(missed[0] & missed[1] & missed[2] & missed[3]) & starts) != 0) return true;
  }
  return false;
}

}  // namespace tseed
