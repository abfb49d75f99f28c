// What chaining works out a word at a time, against the same base by base.

#include <gtest/gtest.h>

#include "core/chain/gap_score.hpp"
#include "core/chain/hit_finder.hpp"
#include "core/chain/rival_screen.hpp"
#include "tests/unit/built_index.hpp"

namespace tseed::test {
namespace {

/// A read and a reference that are alike near one diagonal, with holes now and then.
struct TwoStretches {
  explicit TwoStretches(Random& random)
      : reference(random.letters(random.between(60, 400), random.pick<std::string>({"ACGT", "AC"}))) {
    diagonal = static_cast<i64>(random.between(0, 30));
    read = mutated(random, reference.substr(diagonal, random.between(25, 300)), random.pick<u64>({4, 12, 300})) +
           random.letters(random.between(1, 9));
    for (std::string* letters : {&read, &reference}) {
      if (random.one_in(5)) letters->replace(random.between(0, letters->size() - 1), 1, random.between(1, 3), 'N');
    }
    batch.assign(views_of_both(), Encoding::kAscii, 1);
    diagonal -= random.one_in(8) ? 31 : 0;
  }

  [[nodiscard]] std::array<Read, 2> views_of_both() const {
    return {{{read.data(), read.size()}, {reference.data(), reference.size()}}};
  }
  [[nodiscard]] Comparison comparison() const { return {stretch_of(batch, 0), stretch_of(batch, 1)}; }
  [[nodiscard]] bool matches(i64 at, i64 on) const {
    return at >= 0 && at < std::ssize(read) && at + on >= 0 && at + on < std::ssize(reference) && read[at] != 'N' &&
           read[at] == reference[at + on];
  }

  std::string reference;
  std::string read;
  i64 diagonal = 0;
  ReadBatch batch;
};

TEST(Comparison, MatchesEndWhereTheirBasesStopBeingEqual) {
  for (u64 seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const TwoStretches two(random);
    for (i64 at = 0; at <= std::ssize(two.read); ++at) {
      Range match{at, at};
      while (two.matches(match.begin - 1, two.diagonal)) --match.begin;
      while (two.matches(match.end, two.diagonal)) ++match.end;
      ASSERT_EQ(two.comparison().match_begin(at, two.diagonal), match.begin) << "seed " << seed;
      ASSERT_EQ(two.comparison().match_end(at, two.diagonal), match.end) << "seed " << seed;
    }
  }
}

TEST(Comparison, APlaceTrailsByTheDifferencesBesideItsMatches) {
  for (u64 seed = 0; seed < 2000; ++seed) {
    Random random(seed);
    const TwoStretches two(random);
    const i64 length = std::ssize(two.read);
    const Range vouched{static_cast<i64>(random.between(0, length)), static_cast<i64>(random.between(0, length))};
    const auto starts_four = [&](i64 at) {
      return two.matches(at, two.diagonal) && two.matches(at + 1, two.diagonal) && two.matches(at + 2, two.diagonal) &&
             two.matches(at + 3, two.diagonal);
    };
    i64 edits = 0;
    for (i64 at = 0; at < length; ++at)
      edits +=
          !two.matches(at, two.diagonal) && !vouched.holds({at, at + 1}) && (starts_four(at - 4) || starts_four(at + 1))
              ? 1
              : 0;
    const i64 highest_in_reach = length - kEditCost * (edits - kNearEdits);
    ASSERT_FALSE(trails_far_behind(two.comparison(), two.diagonal, vouched, highest_in_reach)) << "seed " << seed;
    ASSERT_TRUE(trails_far_behind(two.comparison(), two.diagonal, vouched, highest_in_reach + kEditCost))
        << "seed " << seed;
  }
}

TEST(Comparison, AGapsIndelLiesWhereItLeavesTheFewestDifferences) {
  for (u64 seed = 0; seed < 2000; ++seed) {
    Random random(seed);
    const TwoStretches two(random);
    const auto paired = static_cast<i64>(random.between(0, kBasesPerWord));
    const i64 shift = static_cast<i64>(random.between(0, 8)) - 4;
    const Stripe left{{0, 3}, two.diagonal};
    const i64 start = left.read.end + paired + std::max<i64>(-shift, 0);
    const Stripe right{{start, start + 1}, two.diagonal + shift};
    i64 most = 0;
    for (i64 before = 0; before <= paired; ++before) {
      i64 matches = 0;
      for (i64 i = 0; i < paired; ++i)
        matches += (i < before ? two.matches(left.read.end + i, left.diagonal)
                               : two.matches(start - paired + i, right.diagonal))
                       ? 1
                       : 0;
      most = std::max(most, matches);
    }
    const i64 aligned = most - kMismatchPenalty * (paired - most) - indel_penalty(std::abs(shift));
    ASSERT_EQ(score_gap(two.comparison(), left, right).score,
              std::max(aligned, -skip_penalty(paired, paired + std::abs(shift))))
        << "seed " << seed;
  }
}

}  // namespace
}  // namespace tseed::test
