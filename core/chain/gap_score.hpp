#pragma once

#include "core/chain/comparison.hpp"
#include "core/chain/scoring.hpp"

namespace tseed {

struct GapScore {
  i64 score = 0;
  i64 matches = 0;
};

/// For the bases between two exact matches: the best alignment with at most one indel, or else passing over them.
inline GapScore score_gap(const Comparison& comparison, const Stripe& left, const Stripe& right) {
  const i64 read_bases = right.read.begin - left.read.end;
  const i64 reference_bases = read_bases + right.diagonal - left.diagonal;
  const i64 paired = std::min(read_bases, reference_bases);
  const GapScore skipped{-skip_penalty(read_bases, reference_bases), 0};
  i64 fewest = 0;
  if (read_bases == reference_bases) {
    fewest = comparison.count_differences({left.read.end, right.read.begin}, left.diagonal, paired);
  } else if (paired > kBasesPerWord) {
    return skipped;
  } else if (paired > 0) {
    // The indel moves from before the first pair to after the last.
    const u64 mask = bits_of_bases({0, paired});
    const u64 before = comparison.differences(left.read.end, left.diagonal) & mask;
    const u64 after = comparison.differences(right.read.begin - paired, right.diagonal) & mask;
    fewest = std::popcount(after);
    // Only passing a pair that differs after the indel, and not before it, can lower the count.
    for (u64 gains = after & ~before; gains != 0; gains &= gains - 1) {
      const u64 passed = gains ^ (gains - 1);
      fewest = std::min<i64>(fewest, std::popcount((before & passed) | (after & ~passed)));
    }
  }
  const GapScore aligned{paired - kEditCost * fewest - indel_penalty(std::abs(read_bases - reference_bases)),
                         paired - fewest};
  return aligned.score >= skipped.score ? aligned : skipped;
}

}  // namespace tseed
