#pragma once

#include "core/chain/comparison.hpp"
#include "core/chain/scoring.hpp"

namespace tseed {

/// A place that trails the best by more than this many edits changes no MAPQ.
inline constexpr i64 kNearEdits = 5;

/// Whether a short read has so many differences on a diagonal that it cannot come near `best_score` there, whatever
/// haplotypes spell the bases `vouched`. Most copies of a repeat are ruled out so, at a tenth of the cost of a trace.
///
/// Only differences beside a match of four bases count as edits. Past an indel the diagonal is lost, and few matches
/// are long enough.
inline bool trails_far_behind(const Comparison& comparison, i64 diagonal, Range vouched, i64 best_score) {
  const i64 length = comparison.read().end;
  if (length > kLongestShortRead) return false;
  const auto count = static_cast<i64>(divide_up(length, kBasesPerWord));
  // Nothing matches in the words on either side.
  std::array<u64, kLongestShortRead / kBasesPerWord + 2> words;
  words[0] = words[count + 1] = kLowBitOfEachBase;
  comparison.list_differences(diagonal, std::span(words).subspan(1, count));
  const auto first_bases = [](i64 bases) {
    return bases >= kBasesPerWord ? ~u64{0} : low_mask(2 * std::max<i64>(bases, 0));
  };
  i64 edits = 0;
  for (i64 i = 0; i < count; ++i) {
    const u64 own = words[i + 1];
    // Whether any of the four bases after each differs, and any of the four before.
    u64 after = (own >> 2) | (own >> 4);
    after |= after >> 4;
    u64 next = words[i + 2] << 56;
    next |= next << 2;
    u64 before = (own << 2) | (own << 4);
    before |= before << 4;
    u64 last = words[i] >> 56;
    last |= last >> 2;
    const u64 is_amid_others = (after | next | (next << 4)) & (before | last | (last >> 4));
    const i64 at = i * kBasesPerWord;
    const u64 is_counted =
        first_bases(length - at) & (first_bases(vouched.begin - at) | ~first_bases(vouched.end - at));
    edits += std::popcount(own & ~is_amid_others & is_counted);
  }
  return edits > (length - best_score) / kEditCost + kNearEdits;
}

}  // namespace tseed
