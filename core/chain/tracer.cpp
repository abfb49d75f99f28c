#include "core/chain/tracer.hpp"

#include <optional>

#include "core/chain/gap_score.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// A word shows the solid matches that start in this many of its bases.
constexpr i64 kStartsPerWord = kBasesPerWord - kSolid + 1;
/// The longest indel that is tried, in each word after the last match. Longer ones need a guide.
constexpr std::array<i64, 3> kWidestShifts = {24, 8, 4};
/// A word with no more than this is on its diagonal.
constexpr i64 kFewDifferences = 5;
/// When matches compete, their bases past this many do not count.
constexpr i64 kHorizon = 24;
/// An extension ends when its score is this far below its best.
constexpr i64 kDropOff = 50;
constexpr i64 kFar = i64{1} << 40;

i64 count_bases(u64 differences) { return std::popcount((differences | (differences >> 1)) & kLowBitOfEachBase); }

/// Turns a word that is nonzero at each base that differs into the low bit of each base at which a solid match starts.
template <class Word>
void keep_solid_starts(Word& word) {
  word = ~(word | (word >> 1)) & kLowBitOfEachBase;
  word &= word >> 2;
  word &= word >> 4;
  word &= word >> 8;
}

u64 solid_starts(u64 differences) {
  keep_solid_starts(differences);
  return differences;
}

constexpr i64 kShiftsAtOnce = 4;
using Shifted = u64 __attribute__((vector_size(kShiftsAtOnce * sizeof(u64))));

/// Goes from match to match in one direction. Distances count from the end of the last match, the way that it goes.
template <bool kLeftward>
class Extension {
 public:
  /// No match passes the near end of `fence`.
  Extension(const Comparison& comparison, const Stripe& from, const Stripe& fence)
      : comparison_(comparison),
        last_(from),
        read_fence_(kLeftward ? fence.read.end : fence.read.begin),
        reference_fence_(read_fence_ + fence.diagonal) {}

  void append_to(std::vector<Stripe>& matches) {
    for (i64 drop = 0; drop < kDropOff && find_next();) {
      last_ = best_;
      matches.push_back(last_);
      drop = std::max<i64>(0, drop - gap_score_in_read(best_gap_, comparison_.read().end) - last_.read.length());
    }
  }

 private:
  static constexpr i64 kSign = kLeftward ? -1 : 1;
  static constexpr i64 kNothing = -kFar;

  [[nodiscard]] i64 tip() const { return kLeftward ? last_.read.begin : last_.read.end; }

  [[nodiscard]] u64 read_word(i64 distance) const {
    return kLeftward ? reverse_complement_word(comparison_.read_word(tip() - distance - kBasesPerWord))
                     : comparison_.read_word(tip() + distance);
  }
  [[nodiscard]] u64 reference_word(i64 distance) const {
    const i64 at = tip() + last_.diagonal;
    return kLeftward ? reverse_complement_word(comparison_.reference_word(at - distance - kBasesPerWord))
                     : comparison_.reference_word(at + distance);
  }

  bool find_next() {
    const i64 room = std::min(kSign * (read_fence_ - tip()), kSign * (reference_fence_ - tip() - last_.diagonal));
    best_value_ = kNothing;
    i64 distance = 0;
    for (const i64 widest : kWidestShifts) {
      if (distance + kSolid > room || best_value_ != kNothing) break;
      look_at(distance, widest);
      distance += kStartsPerWord;
    }
    return best_value_ != kNothing;
  }

  void look_at(i64 distance, i64 widest) {
    const u64 read = read_word(distance);
    const u64 reference = reference_word(distance);
    consider(read ^ reference, distance, distance);
    if (best_value_ != kNothing && (best_gap_ >= -kMismatchPenalty || count_bases(read ^ reference) <= kFewDifferences))
      return;
    const u64 read_after = read_word(distance + kBasesPerWord);
    const u64 reference_after = reference_word(distance + kBasesPerWord);
    const auto is_worth = [&](i64 shift) { return shift <= widest && kHorizon - indel_penalty(shift) > best_value_; };
    // Few shifts show a solid match, so several are looked at together first.
    for (i64 first = 1; is_worth(first); first += kShiftsAtOnce) {
      const Shifted bits = Shifted{0, 2, 4, 6} + 2 * first;
      const Shifted deleted =
          read ^ (((Shifted{} + reference) >> bits) | ((Shifted{} + reference_after) << (64 - bits)));
      const Shifted inserted = reference ^ (((Shifted{} + read) >> bits) | ((Shifted{} + read_after) << (64 - bits)));
      Shifted starts = deleted;
      Shifted more_starts = inserted;
      keep_solid_starts(starts);
      keep_solid_starts(more_starts);
      starts |= more_starts;
      starts |= __builtin_shufflevector(starts, starts, 2, 3, 0, 1);
      if ((starts[0] | starts[1]) == 0) continue;
      for (i64 i = 0; i < kShiftsAtOnce && is_worth(first + i); ++i) {
        consider(deleted[i], distance, distance + first + i);
        consider(inserted[i], distance + first + i, distance);
      }
    }
  }

  /// Offers the first solid match in a word of differences that starts at these distances.
  void consider(u64 differences, i64 read_distance, i64 reference_distance) {
    const u64 starts = solid_starts(differences);
    if (starts == 0) return;
    const i64 near = tip() + kSign * (read_distance + std::countr_zero(starts) / 2);
    const i64 diagonal = last_.diagonal + kSign * (reference_distance - read_distance);
    const Range bases =
        kLeftward
            ? Range{std::max({comparison_.match_begin(near, diagonal), read_fence_, reference_fence_ - diagonal}), near}
            : Range{near, std::min({comparison_.match_end(near, diagonal), read_fence_, reference_fence_ - diagonal})};
    if (bases.length() < kSolid) return;
    // No gap scores more than its pairs of bases, less its indel.
    const i64 paired =
        (kLeftward ? tip() - bases.end : bases.begin - tip()) + std::min<i64>(reference_distance - read_distance, 0);
    if (paired - indel_penalty(std::abs(reference_distance - read_distance)) + std::min(bases.length(), kHorizon) <=
        best_value_)
      return;
    const Stripe match{bases, diagonal};
    const i64 gap = (kLeftward ? score_gap(comparison_, match, last_) : score_gap(comparison_, last_, match)).score;
    if (gap + std::min(bases.length(), kHorizon) <= best_value_) return;
    best_ = match;
    best_gap_ = gap;
    best_value_ = gap + std::min(bases.length(), kHorizon);
  }

  const Comparison& comparison_;
  Stripe last_;
  i64 read_fence_;
  i64 reference_fence_;
  Stripe best_;
  i64 best_gap_ = 0;
  i64 best_value_ = kNothing;
};

/// The first base of the read that a match on a diagonal may hold, if it is to come after `last`.
i64 first_free(const Stripe& last, i64 diagonal) { return last.read.end + std::max<i64>(0, last.diagonal - diagonal); }

/// Appends a match, after those that lead to it.
void arrive_at(const Comparison& comparison, const Stripe& match, std::vector<Stripe>& matches) {
  if (!matches.empty()) Extension<false>(comparison, matches.back(), match).append_to(matches);
  const auto known = std::ssize(matches);
  const Stripe fence = matches.empty() ? Stripe{{0, 0}, -kFar} : matches.back();
  Extension<true>(comparison, match, fence).append_to(matches);
  std::reverse(matches.begin() + known, matches.end());
  matches.push_back(match);
}

/// The low bit of each base at which a match starts that is long enough on a haplotype's alignment.
u64 known_starts(u64 differences) {
  const u64 equal = ~differences & kLowBitOfEachBase;
  return equal & (equal >> 2) & (equal >> 4);
}

/// `is_joined` says that the last match lies on the same haplotype's alignment, so nothing need be sought in between.
/// Returns the same of the next guide.
bool follow(const Comparison& comparison, Guide guide, bool is_joined, std::vector<Stripe>& matches) {
  if (!is_joined && !matches.empty() && guide.diagonal != matches.back().diagonal) {
    // In a tandem repeat a seed also lies a period away. That is no reason to leave a diagonal that fits.
    const i64 tolerated = indel_penalty(std::abs(guide.diagonal - matches.back().diagonal)) / kEditCost;
    const Range ahead{std::max(guide.read.begin, matches.back().read.end), guide.read.end};
    // Most of a few bases may match by chance.
    if (comparison.count_differences(ahead, matches.back().diagonal, tolerated + 1) <=
        std::min(tolerated, ahead.length() / kSolid)) {
      guide.diagonal = matches.back().diagonal;
    }
  }
  const i64 floor = matches.empty() ? 0 : first_free(matches.back(), guide.diagonal);
  for (i64 at = std::max(guide.read.begin, floor); at < guide.read.end;) {
    const u64 differences = comparison.differences(at, guide.diagonal);
    const u64 starts = guide.witness != 0 ? known_starts(differences) & bits_of_bases({0, guide.read.end - at})
                                          : solid_starts(differences);
    if (starts == 0) {
      at += kStartsPerWord;
      continue;
    }
    const i64 start = at + std::countr_zero(starts) / 2;
    const i64 begin = start == floor ? start : std::max(comparison.match_begin(start, guide.diagonal), floor);
    at = comparison.match_end(start, guide.diagonal);
    if (is_joined) {
      matches.push_back({{begin, at}, guide.diagonal});
    } else {
      arrive_at(comparison, {{begin, at}, guide.diagonal}, matches);
    }
    is_joined = guide.witness != 0;
  }
  return is_joined;
}

}  // namespace

TSEED_HOT_LOOP void trace_matches(const Comparison& comparison, std::span<const Guide> guides,
                                  std::vector<Stripe>& matches) {
  matches.clear();
  u32 followed = 0;
  for (const Guide& guide : guides)
    followed = follow(comparison, guide, followed != 0 && followed == guide.witness, matches) ? guide.witness : 0;
  if (matches.empty()) return;
  const i64 end = comparison.read().end;
  Extension<false>(comparison, matches.back(), {{end, end}, kFar}).append_to(matches);
}

}  // namespace tseed
