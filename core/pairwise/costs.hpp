#pragma once

#include <array>

#include "core/support/integers.hpp"

namespace tseed {

/// A gap of n bases costs the less of open + n * extend and long_open + n * long_extend.
struct GapCost {
  int open = 0;
  int extend = 0;
  int long_open = open;
  int long_extend = extend;

  [[nodiscard]] constexpr i64 of(i64 length) const {
    return std::min(open + length * extend, long_open + length * long_extend);
  }
};

/// In points, as users give them and as SAM's AS has them.
struct Scores {
  /// For a letter that is no base, whatever it stands against.
  static constexpr int kOtherLetter = 1;

  int match;
  int mismatch;
  GapCost insertion;
  GapCost deletion = insertion;
  /// For not reaching the read's first base, and its last.
  std::array<int, 2> clips{};
  /// An extension ends where its score has fallen this far. 0 for nowhere.
  int drop = 0;
};

/// A base that matches is four times as likely there as by chance.
inline constexpr i64 kMatchGain = 6;

/// The same scores as log-likelihood ratios in decibels, which lets base qualities in. A path *gains* kMatchGain for
/// each base of the read that it spans, and *loses* something for each edit and clip.
class Costs {
 public:
  /// `quality_offset` is the byte that stands for a quality of 0.
  explicit Costs(const Scores& scores, u8 quality_offset = 0);

  /// The byte of a base that is taken to be read right.
  static constexpr u8 kNoQuality = 255;

  [[nodiscard]] int substitution(u8 quality = kNoQuality) const { return substitutions_[quality]; }
  /// No base says less than a letter that is none.
  [[nodiscard]] int other_letter() const { return other_letter_; }
  [[nodiscard]] i64 deletion(i64 length) const { return as_one_event(deletions, length); }
  [[nodiscard]] i64 insertion(i64 length) const { return as_one_event(insertions, length) + kMatchGain * length; }
  /// Of a step of the diagonal, which is positive for a deletion.
  [[nodiscard]] i64 shift(i64 by) const {
    return by == 0 ? 0 : as_one_event(by > 0 ? deletions : insertions, std::abs(by));
  }
  [[nodiscard]] i64 cheapest_gap() const { return cheapest_gap_; }

  [[nodiscard]] i64 from_points(i64 points) const { return (2 * kMatchGain * points + match_) / (2 * match_); }
  [[nodiscard]] i64 to_points(i64 decibels) const { return decibels * match_ / kMatchGain; }

  GapCost insertions;
  GapCost deletions;
  std::array<int, 2> clips;
  i64 drop;

 private:
  /// A long indel is one mutation, and hardly rarer for being longer.
  static i64 as_one_event(const GapCost& gap, i64 length) {
    constexpr i64 kMatchesForAnEvent = 24;
    constexpr i64 kBasesPerFurtherMatch = 16;
    const i64 event = kMatchGain * (kMatchesForAnEvent + length / kBasesPerFurtherMatch);
    return std::min(gap.of(length), std::max(event, gap.of(1)));
  }

  i64 match_;
  int other_letter_;
  i64 cheapest_gap_;
  std::array<std::int16_t, 256> substitutions_;
};

}  // namespace tseed
