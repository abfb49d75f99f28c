#pragma once

#include "core/chain/comparison.hpp"
#include "core/chain/scoring.hpp"

namespace tseed {

/// A place that trails the best by more than this many edits changes no MAPQ.
inline constexpr i64 kNearEdits = 5;

/// Whether a short read has so many differences on a diagonal that it cannot come near `best_score` there, whatever
/// haplotypes spell the bases `vouched`. Most copies of a repeat are ruled out so, at a tenth of the cost of a trace.
///
/// Only differences beside a match count as edits. Past an indel the diagonal is lost, and few matches are long enough.
inline bool trails_far_behind(const Comparison& comparison, i64 diagonal, Range vouched, i64 best_score) {
  constexpr i64 kShortestMatch = 4;
  constexpr i64 kEditsPerWord = kBasesPerWord - 2 * kShortestMatch;
  const i64 length = comparison.read().end;
  if (length > kLongestShortRead) return false;
  i64 tolerated = (length - best_score) / kEditCost + kNearEdits;
  for (i64 at = -kShortestMatch; at + kShortestMatch < length; at += kEditsPerWord) {
    const u64 differences = comparison.differences(at, diagonal);
    u64 matches = ~differences & kLowBitOfEachBase;
    matches &= matches >> 2;
    matches &= matches >> 4;
    u64 edits = differences & ((matches << (2 * kShortestMatch)) | (matches >> 2));
    edits &= bits_of_bases({kShortestMatch, std::min(kShortestMatch + kEditsPerWord, length - at)});
    if (vouched.overlap({at, at + kBasesPerWord}) > 0) edits &= ~bits_of_bases({vouched.begin - at, vouched.end - at});
    tolerated -= std::popcount(edits);
    if (tolerated < 0) return true;
  }
  return false;
}

}  // namespace tseed
