#include "core/pairwise/costs.hpp"

#include <limits>

namespace tseed {

Costs::Costs(const Scores& scores, u8 quality_offset) : match_(scores.match) {
  // The matrix keeps 16 bits, and nothing that a read could show would pay for more.
  constexpr i64 kDearest = 3000;
  const auto in_decibels = [&](int points) { return static_cast<int>(std::min(from_points(points), kDearest)); };
  const auto gap = [&](const GapCost& given) {
    return GapCost{in_decibels(given.open), std::max(in_decibels(given.extend), 1), in_decibels(given.long_open),
                   std::max(in_decibels(given.long_extend), 1)};
  };
  insertions = gap(scores.insertion);
  deletions = gap(scores.deletion);
  cheapest_gap_ = std::min(deletion(1), insertion(1));
  // As in bwa, no penalty drags an alignment on through bases that are unrelated.
  constexpr int kDearestClip = 30 * kMatchGain;
  clips = {std::min(in_decibels(scores.clips[0]), kDearestClip), std::min(in_decibels(scores.clips[1]), kDearestClip)};
  drop = scores.drop > 0 ? from_points(scores.drop) : std::numeric_limits<int>::max();

  const int variant = in_decibels(scores.match + scores.mismatch);
  other_letter_ = std::min(in_decibels(scores.match + Scores::kOtherLetter), variant);
  for (int byte = 0; byte < kNoQuality; ++byte) {
    // A base is read as one given other base in a third of its errors. The likelier cause of a difference counts.
    constexpr int kOneOfThree = 5;
    substitutions_[byte] =
        static_cast<std::int16_t>(std::clamp(byte - quality_offset + kOneOfThree, other_letter_, variant));
  }
  substitutions_[kNoQuality] = static_cast<std::int16_t>(variant);
}

}  // namespace tseed
