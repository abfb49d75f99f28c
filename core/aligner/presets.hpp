#pragma once

#include "core/locate/query.hpp"

namespace tseed {

/// What a user may say about a kind of read.
struct Preset {
  Scores scores;
  /// Of a record, in points.
  int min_score;
  int band;
  bool is_for_long_reads;
};

/// bwa mem's (Li, 2013).
inline constexpr Preset kShortReads{{1, 4, {6, 1}, {6, 1}, {5, 5}, 100}, 30, 100, false};

/// These have the scores, the least score and the drop of minimap2's presets (Li, 2018).
constexpr Preset long_read_preset(int match, int mismatch, GapCost gap, int min_score, int drop) {
  return {{match, mismatch, gap, gap, {}, drop}, min_score, 200, true};
}
inline constexpr Preset kNoisyLongReads = long_read_preset(2, 4, {4, 2, 24, 1}, 80, 400);

/// A place that gains less is dropped. It is bwa's least score for a rescued mate.
inline constexpr i64 kUsualLeastGain = 19 * kMatchGain;

inline Profile profile_of(const Preset& preset, u8 quality_offset, std::optional<i64> longest_indel = std::nullopt) {
  // That is where minimap2 stops too.
  constexpr i64 kLongestIndel = 20000;
  // What could make up for a deeper fall has seeds of its own, and is joined on.
  constexpr i64 kDeepestFall = 60 * kMatchGain;
  Costs costs(preset.scores, quality_offset);
  if (preset.is_for_long_reads) costs.drop = std::min(costs.drop, kDeepestFall);
  return {costs,
          preset.band,
          longest_indel.value_or(preset.is_for_long_reads ? kLongestIndel : preset.band),
          std::clamp(costs.from_points(preset.min_score), kMatchGain, kUsualLeastGain),
          costs.from_points(std::max(preset.min_score, 0)),
          preset.is_for_long_reads};
}

}  // namespace tseed
