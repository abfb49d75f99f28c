#pragma once

#include <algorithm>

#include "core/support/integers.hpp"

namespace tseed {

// BWA-MEM's default scores: a match is 1.

inline constexpr i64 kMismatchPenalty = 4;
/// What one substitution takes from a perfect score.
inline constexpr i64 kEditCost = 1 + kMismatchPenalty;
/// For each end of the read that a chain does not reach.
inline constexpr i64 kClipPenalty = 5;

/// How many ends of a read some of its bases do not reach.
constexpr i64 clips_of(Range bases, i64 read_length) {
  return (bases.begin > 0 ? 1 : 0) + (bases.end < read_length ? 1 : 0);
}

/// Affine for short indels. A long one is a single event, so its cost then grows slowly.
constexpr i64 indel_penalty(i64 length) {
  constexpr i64 kOpen = 6;
  constexpr i64 kShort = 18;
  return length == 0 ? 0 : kOpen + std::min(length, kShort) + std::max<i64>(length - kShort, 0) / 16;
}

/// A chain spans an indel as long as its read, within bounds. A longer one splits the read.
constexpr i64 longest_indel(i64 read_length) { return std::clamp<i64>(read_length, 100, 20000); }

/// For passing over bases of both sequences without aligning them.
constexpr i64 skip_penalty(i64 read_bases, i64 reference_bases) {
  const auto [fewer, more] = std::minmax(read_bases, reference_bases);
  return 3 * kMismatchPenalty + indel_penalty(more - fewer) + fewer / 4;
}

inline constexpr i64 kLongestShortRead = 512;

/// The errors of long reads come in bursts, which the scores above would take for the end of the alignment. So in
/// them, what a gap between two anchors costs beyond one mismatch counts a quarter.
constexpr i64 gap_score_in_read(i64 score, i64 read_length) {
  if (read_length <= kLongestShortRead || score >= -kMismatchPenalty) return score;
  return -kMismatchPenalty + (score + kMismatchPenalty) / 4;
}

}  // namespace tseed
