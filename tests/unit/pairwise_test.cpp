// What is worked out a word or a vector at a time, against the same base by base.

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "core/pairwise/chainer.hpp"
#include "core/pairwise/diagonal_tests.hpp"
#include "core/pairwise/local_seeder.hpp"
#include "tests/unit/built_index.hpp"
#include "tests/unit/full_matrix.hpp"

namespace tseed::test {
namespace {

/// Two related stretches, often repetitive, and now and then with a long gap, an N or qualities.
Texts related_texts(Random& random) {
  Texts texts{"", random.letters(random.between(1, 60), random.one_in(2) ? "ACGT" : "AAAC")};
  texts.read = mutated(random, texts.reference, 12) + random.letters(1);
  if (random.one_in(4))
    texts.read.insert(random.between(0, texts.read.size()), random.letters(random.between(1, 40), "ACGTN"));
  if (random.one_in(2)) std::swap(texts.read, texts.reference);
  if (random.one_in(2)) texts.qualities.resize(texts.read.size());
  for (u8& quality : texts.qualities) quality = random.between(2, 40);
  return texts;
}

Texts backwards(Texts texts) {
  std::ranges::reverse(texts.read);
  std::ranges::reverse(texts.reference);
  std::ranges::reverse(texts.qualities);
  return texts;
}

struct Compared {
  Compared(Texts given, const Scores& scores) : texts(std::move(given)), costs(scores), comparison{{}, {}, costs} {
    const std::array<Read, 2> both{
        {{texts.read.data(), texts.read.size()}, {texts.reference.data(), texts.reference.size()}}};
    batch.assign(both, Encoding::kAscii, std::numeric_limits<i64>::max());
    batch.mark_holes();
    const auto letters = [&](u32 i) {
      return Letters{batch.query(),
                     batch.range_of(i).begin,
                     {0, batch.range_of(i).length()},
                     batch.holes_of(i).empty() ? std::nullopt : std::optional(batch.hole_marks())};
    };
    comparison.read = letters(0);
    comparison.reference = letters(1);
    comparison.clips = costs.clips;
    if (!texts.qualities.empty()) comparison.qualities = {texts.qualities.data(), 1};
  }

  [[nodiscard]] Point end() const { return {std::ssize(texts.read), std::ssize(texts.reference)}; }

  /// As the matrix counts. It also checks that the edits are all the differences on the way.
  [[nodiscard]] i64 gain_of(const Path& path) const {
    i64 gain = 0;
    Point at = path.begin;
    const auto match_up_to = [&](Point to) {
      for (; at.read < to.read; at = at + 1, gain += kMatchGain) EXPECT_TRUE(texts.match(at.read, at.reference));
      EXPECT_TRUE(at == to);
    };
    for (const Edit& edit : path.edits) {
      match_up_to(edit.begin());
      if (edit.is_gap()) {
        gain -= (edit.kind == Edit::kInsertion ? costs.insertions : costs.deletions).of(edit.length);
      } else {
        EXPECT_EQ(edit.loss, texts.loss(costs, at.read, at.reference));
        gain += kMatchGain - edit.loss;
      }
      at = edit.end();
    }
    match_up_to(path.end);
    return gain;
  }

  Texts texts;
  Costs costs;
  ReadBatch batch;
  Comparison comparison;
};

std::vector<i64> numbers_of(std::span<const Edit> edits) {
  std::vector<i64> numbers;
  for (const Edit& edit : edits) numbers.insert(numbers.end(), {edit.read, edit.reference, edit.length, edit.kind});
  return numbers;
}

TEST(Pairwise, MatchesEndWhereTheirBasesStopBeingEqual) {
  for (u64 seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const Compared two(related_texts(random), random_scores(random));
    const i64 length = std::min(two.end().read, two.end().reference);
    for (i64 at = 0; at <= length; ++at) {
      Range match{at, at};
      while (match.begin > 0 && two.texts.match(match.begin - 1, match.begin - 1)) --match.begin;
      while (match.end < length && two.texts.match(match.end, match.end)) ++match.end;
      ASSERT_EQ(two.comparison.matches({at, at}, kLeftward), at - match.begin) << "seed " << seed;
      ASSERT_EQ(two.comparison.matches({at, at}, kRightward), match.end - at) << "seed " << seed;
    }
  }
}

TEST(Pairwise, TheBandedMatrixGainsAsTheFullOneWithEachKernel) {
  for (u64 seed = 0; seed < 15 * case_count(200) && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const Compared two(related_texts(random), random_scores(random));
    std::vector<Edit> edits;
    ASSERT_TRUE(BandedMatrix(Kernels::kPortable).connect(two.comparison, {}, two.end(), 110, edits));
    EXPECT_EQ(two.gain_of({{}, two.end(), edits}), full_matrix(two.texts, two.costs).back().back());

    const auto band = static_cast<i64>(random.between(1, 70));
    const auto paths_by = [&](Kernels kernels) {
      BandedMatrix matrix(kernels);
      edits.clear();
      matrix.connect(two.comparison, {}, two.end(), band, edits);
      matrix.extend(two.comparison, {}, kRightward, two.end().read, band, 600, edits);
      matrix.extend(two.comparison, two.end(), kLeftward, two.end().read, band, 600, edits);
      return numbers_of(edits);
    };
    EXPECT_EQ(paths_by(fastest_kernels()), paths_by(Kernels::kPortable));
  }
}

TEST(Pairwise, AnExtensionGainsAsTheFullMatrixInBothDirections) {
  for (u64 seed = 0; seed < 15 * case_count(200) && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const Compared two(related_texts(random), random_scores(random));
    for (const Direction direction : {kRightward, kLeftward}) {
      i64 best = 0;
      for (const auto& row : full_matrix(direction == kRightward ? two.texts : backwards(two.texts), two.costs))
        best = std::max(best, std::ranges::max(row));
      const Point from = direction == kRightward ? Point{} : two.end();
      std::vector<Edit> edits;
      const auto reach = BandedMatrix().extend(two.comparison, from, direction, two.end().read, 110, 10000, edits);
      if (direction == kLeftward) std::ranges::reverse(edits);
      EXPECT_EQ(reach.gain, best);
      EXPECT_EQ(two.gain_of(direction == kRightward ? Path{from, reach.end, edits} : Path{reach.end, from, edits}),
                best);
    }
  }
}

TEST(Pairwise, AnExtensionGivesUpWhereItsGainDrops) {
  const std::string left(20, 'A');
  const std::string right(160, 'G');
  const Compared two({left + std::string(30, 'C') + right, left + std::string(30, 'T') + right}, {1, 4, {60, 4}});
  std::vector<Edit> edits;
  EXPECT_EQ(BandedMatrix().extend(two.comparison, {}, kRightward, 210, 8, 40 * kMatchGain, edits).end.read, 20);
  EXPECT_EQ(BandedMatrix().extend(two.comparison, {}, kRightward, 210, 8, 130 * kMatchGain, edits).end.read, 210);
}

TEST(Pairwise, TheFillersShortcutsGainAsTheFullMatrix) {
  const u64 cases = 15 * case_count(200);
  u64 short_of_best = 0;
  for (u64 seed = 0; seed < cases && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const Compared two(related_texts(random), random_scores(random));
    GapFiller filler;
    filler.start(two.comparison, 440, {});
    filler.fill_to(two.end());
    short_of_best += two.gain_of(filler.path()) < full_matrix(two.texts, two.costs).back().back() ? 1 : 0;
  }
  // Matches at either end are taken as they come, where a path that put a poor base there might lose less.
  EXPECT_LE(20 * short_of_best, cases);
}

TEST(Pairwise, LeftAligningLeavesNoIndelThatCouldMove) {
  u64 moved = 0;
  for (u64 seed = 0; seed < 10 * case_count(200); ++seed) {
    Random random(seed);
    const std::string letters = "G" + random.letters(60, "AAAC") + "T";
    const auto at = static_cast<i64>(random.between(2, 50));
    const auto length = static_cast<i64>(random.between(1, 4));
    const bool is_insertion = random.one_in(2);
    const std::string read = letters.substr(0, at) + (is_insertion ? random.letters(length, "AAAC") : "") +
                             letters.substr(at + (is_insertion ? 0 : length));
    const Compared two({read, letters}, {1, 4, {6, 1}});
    GapFiller filler;
    filler.start(two.comparison, 16, {});
    filler.follow(at);
    filler.add(Stripe{{at + (is_insertion ? length : 0), two.end().read}, two.end().diagonal()});
    filler.left_align();
    i64 leftmost = 1;
    while (std::string(is_insertion ? read : letters).erase(leftmost, length) != (is_insertion ? letters : read))
      ++leftmost;
    ASSERT_EQ(numbers_of(filler.path().edits),
              (std::vector<i64>{leftmost, leftmost, length, is_insertion ? Edit::kInsertion : Edit::kDeletion}))
        << read << ' ' << letters;
    moved += leftmost < at ? 1 : 0;
  }
  EXPECT_GT(moved, 0U);
}

TEST(Pairwise, DifferencesAreThoseOfEachPairInTurn) {
  for (u64 seed = 0; seed < 5 * case_count(200); ++seed) {
    Random random(seed);
    Texts texts{"", random.letters(random.between(1, 200))};
    for (const char base : texts.reference) texts.read += random.one_in(25) ? random.letters(1, "ACGTN")[0] : base;
    for (u64 i = 0; i < texts.read.size(); ++i) texts.qualities.push_back(random.between(2, 40));
    const Compared two(texts, {1, 4, {6, 1}});
    const auto at = static_cast<i64>(random.between(0, texts.read.size()));
    std::map<i64, int> found;
    two.comparison.for_each_difference<kLeftward>(
        {at, at}, at, [&](i64 before, int loss) { return found.emplace(at - before - 1, loss).second; });
    two.comparison.for_each_difference<kRightward>(
        {at, at}, two.end().read - at, [&](i64 before, int loss) { return found.emplace(at + before, loss).second; });
    std::map<i64, int> expected;
    for (i64 i = 0; i < two.end().read; ++i) {
      if (!texts.match(i, i)) expected[i] = two.comparison.substitution({i, i});
    }
    ASSERT_EQ(found, expected) << "seed " << seed;
  }
}

TEST(Pairwise, AMatchOnANearDiagonalIsFoundAndNoneIsInvented) {
  std::array<u64, 2> answers{};
  for (u64 seed = 0; seed < 5 * case_count(200); ++seed) {
    Random random(seed);
    const Texts texts{random.letters(100, "AACGT"), random.letters(180, "AACGT")};
    const Compared two(texts, {1, 4, {6, 1}});
    const auto run = static_cast<i64>(random.between(4, 16));
    const auto diagonal = static_cast<i64>(random.between(30, 50));
    const Range bases{static_cast<i64>(random.between(0, 50)), static_cast<i64>(random.between(50, 100))};
    const auto has_match_within = [&](i64 furthest) {
      bool has = false;
      for (i64 shift = -furthest; shift <= furthest; ++shift) {
        for (i64 at = bases.begin; at + run <= bases.end && shift != 0; ++at)
          has |= texts.read.compare(at, run, texts.reference, at + diagonal + shift, run) == 0;
      }
      return has;
    };
    const bool found = matches_nearby(two.comparison, diagonal, bases, run);
    // It takes whole bytes of the reference.
    ASSERT_TRUE(found ? has_match_within(kNearDiagonals + 3) : !has_match_within(kNearDiagonals)) << "seed " << seed;
    ++answers[found ? 1 : 0];
  }
  EXPECT_GT(std::min(answers[0], answers[1]), 0U);
}

TEST(Pairwise, AReadThatLiesPlainlyHasThePathOfAnExtension) {
  u64 plain = 0;
  for (u64 seed = 0; seed < 20 * case_count(200); ++seed) {
    Random random(seed);
    Texts texts{"", random.letters(220, random.one_in(2) ? "ACGT" : "AAAC")};
    texts.read = mutated(random, texts.reference.substr(20, 70), 50);
    const Point seed_at{std::ssize(texts.read), 90};
    texts.read += texts.reference.substr(90, 20) + mutated(random, texts.reference.substr(110, 60), 50);
    for (u64 i = 0; i < texts.read.size(); ++i) texts.qualities.push_back(random.one_in(8) ? 7 : 37);
    const Compared two(texts, {1, 4, {6, 1}, {6, 1}, {5, 5}, 100});
    std::vector<Edit> edits;
    if (!lies_plainly(two.comparison, seed_at.diagonal(), edits)) continue;
    ++plain;
    GapFiller filler;
    filler.start(two.comparison, 16, seed_at);
    for (const Direction direction : {kRightward, kLeftward}) filler.extend(direction, 10000);
    ASSERT_TRUE(filler.path().read() == two.comparison.read.offsets) << "seed " << seed;
    ASSERT_EQ(numbers_of(edits), numbers_of(filler.path().edits)) << "seed " << seed;
  }
  EXPECT_GT(plain, case_count(200));
}

TEST(Pairwise, TheLocalSeederFindsEveryLongMatch) {
  u64 total = 0;
  for (u64 seed = 0; seed < case_count(200); ++seed) {
    Random random(seed);
    Texts texts{"", random.letters(random.between(200, 600))};
    texts.read = mutated(random, texts.reference.substr(random.between(0, 50), 150), 15) + "N" + random.letters(9);
    const Compared two(texts, {1, 4, {6, 1}});
    const u64 shortest = random.between(7, 20);
    std::multiset<std::array<i64, 3>> expected;
    for (u64 i = 0; i < texts.read.size(); ++i) {
      for (u64 j = 0; j < texts.reference.size(); ++j) {
        u64 length = 0;
        while (i + length < texts.read.size() && j + length < texts.reference.size() &&
               texts.match(i + length, j + length))
          ++length;
        if (length >= shortest && (i == 0 || j == 0 || !texts.match(i - 1, j - 1)))
          expected.insert({static_cast<i64>(i), static_cast<i64>(j), static_cast<i64>(length)});
      }
    }
    std::vector<Stripe> matches;
    LocalSeeder().find(two.comparison, {0, two.end().read}, {0, two.end().reference}, static_cast<i64>(shortest),
                       matches);
    std::multiset<std::array<i64, 3>> found;
    for (const Stripe& match : matches) found.insert({match.read.begin, match.reference().begin, match.read.length()});
    ASSERT_EQ(found, expected) << "seed " << seed;
    total += found.size();
  }
  EXPECT_GT(total, 0U);
}

TEST(Pairwise, TheLocalSeederFindsAMatchThatStartsInATandemRepeat) {
  Random random(1);
  std::string read;
  while (read.size() < 120) read += "GGAAT";
  read += random.letters(30);
  for (u64 flank = 0; flank < 20; ++flank) {
    const Texts texts{read, random.letters(flank) + read};
    const Compared two(texts, {1, 4, {6, 1}});
    std::vector<Stripe> matches;
    LocalSeeder().find(two.comparison, {0, two.end().read}, {0, two.end().reference}, 18, matches);
    EXPECT_EQ(std::ranges::count(matches, Range(0, 150), &Stripe::read), 1) << "flank " << flank;
  }
}

TEST(Pairwise, TheChainerFindsTheBestChainOfAFewItems) {
  for (u64 seed = 0; seed < case_count(200); ++seed) {
    Random random(seed);
    constexpr u32 kCount = 4;
    std::array<std::array<i64, kCount>, kCount> gains{};
    for (auto& row : gains) {
      for (i64& gain : row) gain = static_cast<i64>(random.between(0, 40)) - 10;
    }
    Chainer chainer;
    chainer.link(kCount, [&](u32 i) { return gains[i][i]; }, [&](u32 j, u32 i) { return gains[j][i]; });
    std::array<i64, kCount> best{};
    best.fill(Chainer::kNoLink);
    for (u32 members = 1; members < 1U << kCount; ++members) {
      u32 last = std::countr_zero(members);
      i64 gain = 0;
      for (u32 i = last; i < kCount; ++i) gain += (members >> i & 1) != 0 ? gains[std::exchange(last, i)][i] : 0;
      best[last] = std::max(best[last], gain);
    }
    for (u32 i = 0; i < kCount; ++i) ASSERT_EQ(chainer.gain_to(i), best[i]) << "seed " << seed;
    ASSERT_EQ(chainer.take_chains().items.size(), kCount);
  }
}

}  // namespace
}  // namespace tseed::test
