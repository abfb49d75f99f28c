#include <gtest/gtest.h>

#include "align/gap_anchors.hpp"
#include "align/gap_filler.hpp"
#include "tests/unit/built_index.hpp"
#include "tests/unit/full_matrix.hpp"

namespace tseed::test {
namespace {

/// Two related stretches, often repetitive, and now and then with a long gap or an N.
struct GapCase {
  explicit GapCase(u64 seed) : random(seed), scores(random_scores(random)) {
    const std::string letters = random.letters(random.between(1, 60), random.one_in(2) ? "ACGT" : "AAAC");
    std::string changed = mutated(random, letters, 12) + random.letters(1);
    if (random.one_in(4))
      changed.insert(random.between(0, changed.size()), random.letters(random.between(1, 40), "ACGTN"));
    read = as_codes(changed);
    target = as_codes(letters);
    if (random.one_in(2)) std::swap(read, target);
  }

  /// Of steps that start with both, which must use up these many bases.
  [[nodiscard]] i64 score_of(std::span<const dp::Step> steps, u64 read_bases, u64 target_bases) const {
    u64 i = 0;
    u64 j = 0;
    i64 score = 0;
    for (const dp::Step step : steps) {
      if (step.kind != dp::Step::kMatch) score -= align::cost_of(step, scores);
      for (u64 k = 0; step.kind == dp::Step::kMatch && k < step.length; ++k)
        score += scores.of(read.at(i + k), target.at(j + k));
      i += step.query_bases();
      j += step.target_bases();
    }
    EXPECT_EQ(std::pair(i, j), std::pair(read_bases, target_bases));
    return score;
  }

  /// The best extension, less a clip unless it reaches the read's end.
  [[nodiscard]] i64 best_extension(i64 clip) const {
    const auto matrix = full_matrix(read, target, scores);
    i64 best = -clip;
    for (u64 i = 1; i < matrix.size(); ++i)
      best = std::max(best, *std::max_element(matrix[i].begin() + 1, matrix[i].end()) - (i < read.size() ? clip : 0));
    return best;
  }

  Random random;
  dp::Scores scores;
  std::vector<u8> read;
  std::vector<u8> target;
};

TEST(Gaps, TheKernelsTheirTwinAndTheShortcutsScoreAsTheFullMatrix) {
  for (u64 seed = 0; seed < 15 * case_count(200) && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const GapCase test(seed);
    const i64 best = full_matrix(test.read, test.target, test.scores).back().back();
    dp::Pairwise kernels(test.scores);
    dp::PlainMatrix plain(test.scores);
    align::Cigar filled;
    align::GapFiller(test.scores, 100, 0).fill(test.read, test.target, filled);
    for (const auto steps : {kernels.global(test.read, test.target, 100).steps,
                             plain.global(test.read, test.target, 100).steps, std::span<const dp::Step>(filled.steps)})
      EXPECT_EQ(test.score_of(steps, test.read.size(), test.target.size()), best);
  }
}

/// Often with the scores and the lengths of a short read.
struct NarrowCase : GapCase {
  explicit NarrowCase(u64 seed) : GapCase(seed) {
    if (random.one_in(2)) scores = {1, 4, {6, 1}};
    if (random.one_in(3)) {
      const std::string letters = random.letters(random.between(60, 260));
      target = as_codes(letters + random.letters(random.between(0, 70)));
      read = as_codes(mutated(random, letters, 20) + random.letters(random.between(1, 70)));
    }
    limits = {static_cast<int>(random.between(0, 40)), static_cast<int>(random.between(0, 120)),
              static_cast<int>(random.between(0, 8)), random.one_in(2)};
  }

  dp::ExtensionLimits limits{};
};

TEST(Gaps, ANarrowBandScoresAsThePlainMatrixOrGivesNoAnswer) {
  std::array<u64, 2> answers{};
  const u64 cases = 25 * case_count(200);
  for (u64 seed = 0; seed < cases && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const NarrowCase test(seed);
    const dp::ExtensionLimits& limits = test.limits;
    const int band = limits.band;
    dp::NarrowBand narrow(test.scores);
    dp::PlainMatrix plain(test.scores);
    if (const auto path = narrow.global(test.read, test.target, band)) {
      ++answers[0];
      EXPECT_EQ(path->score, plain.global(test.read, test.target, band).score);
      EXPECT_EQ(path->score, test.score_of(path->steps, test.read.size(), test.target.size()));
    }
    const auto path = narrow.extend(test.read, test.target, limits);
    if (!path) continue;
    EXPECT_EQ(path->score, test.score_of(path->steps, path->query_bases, path->target_bases));
    const dp::Path best = plain.extend(test.read, test.target, {band, -1, limits.end_bonus});
    const auto with_bonus = [&](const dp::Path& one) {
      return one.score + (one.query_bases == std::ssize(test.read) ? limits.end_bonus : 0);
    };
    EXPECT_LE(with_bonus(*path), with_bonus(best));
    // No antidiagonal is more than a gap worse than all that the best path loses.
    const i64 losses = best.query_bases * test.scores.match - best.score;
    if (losses + std::max(test.scores.insertion.of(1), test.scores.deletion.of(1)) > limits.drop) continue;
    ++answers[1];
    EXPECT_EQ(with_bonus(*path), with_bonus(best));
  }
  EXPECT_GT(std::ranges::min(answers), cases / 10);
}

TEST(Gaps, ANarrowBandFindsTheSamePathsWithAvx2) {
  if (fastest_kernels() < Kernels::kAvx2) GTEST_SKIP() << "this processor does not run avx2";
  const auto spelled = [](const std::optional<dp::Path>& path) {
    std::vector<i64> numbers;
    if (!path) return numbers;
    numbers = {path->score, path->query_bases, path->target_bases};
    for (const dp::Step step : path->steps) numbers.insert(numbers.end(), {step.query_bases(), step.target_bases()});
    return numbers;
  };
  u64 answers = 0;
  const u64 cases = 25 * case_count(200);
  for (u64 seed = 0; seed < cases; ++seed) {
    const NarrowCase test(seed);
    dp::NarrowBand portable(test.scores, Kernels::kPortable);
    dp::NarrowBand wide(test.scores, Kernels::kAvx2);
    ASSERT_EQ(spelled(wide.global(test.read, test.target, test.limits.band)),
              spelled(portable.global(test.read, test.target, test.limits.band)))
        << "seed " << seed;
    const std::vector<i64> expected = spelled(portable.extend(test.read, test.target, test.limits));
    ASSERT_EQ(spelled(wide.extend(test.read, test.target, test.limits)), expected) << "seed " << seed;
    answers += expected.empty() ? 0 : 1;
  }
  EXPECT_GT(answers, cases / 10);
}

TEST(Gaps, ANarrowBandGivesUpWhereItsScoreDrops) {
  const std::string left(20, 'A');
  const std::string right(60, 'G');
  const std::vector<u8> read = as_codes(left + std::string(10, 'C') + right);
  const std::vector<u8> target = as_codes(left + std::string(10, 'T') + right);
  dp::NarrowBand narrow({1, 4, {6, 1}});
  EXPECT_EQ(narrow.extend(read, target, {1, 20}).value_or(dp::Path()).query_bases, 20);
  EXPECT_EQ(narrow.extend(read, target, {1, 60}).value_or(dp::Path()).query_bases, 90);
}

TEST(Gaps, AWideGapThatIsCutAtExactMatchesScoresAsAWholeOne) {
  for (u64 seed = 0; seed < case_count(40) && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    GapCase test(seed);
    Random& random = test.random;
    test.scores = {1, 4, {6, 2, 26, 1}};
    const std::string left = random.letters(random.between(200, 500));
    const std::string right = random.letters(random.between(200, 500));
    // The read has new bases in the middle, or a second copy of the left half.
    const std::string inserted = random.one_in(2) ? left : random.letters(random.between(200, 600));
    test.read = as_codes(mutated(random, left, 30) + inserted + mutated(random, right, 30));
    test.target = as_codes(left + right);
    if (random.one_in(2)) std::swap(test.read, test.target);
    ASSERT_FALSE(align::anchors_in_gap(test.read, test.target).empty());
    align::Cigar cut;
    align::GapFiller(test.scores, 500, 0, true).fill(test.read, test.target, cut);
    const i64 best = dp::PlainMatrix(test.scores).global(test.read, test.target, 1000).score;
    EXPECT_EQ(test.score_of(cut.steps, test.read.size(), test.target.size()), best);
  }
}

TEST(Gaps, ExtensionsScoreAsTheFullMatrixInBothDirections) {
  for (u64 seed = 0; seed < 15 * case_count(200) && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    GapCase test(seed);
    const auto clip = static_cast<i64>(test.random.between(0, 8));
    for (const bool is_leftward : {false, true}) {
      const auto turned = [&](std::vector<u8> codes) {
        if (is_leftward) std::reverse(codes.begin(), codes.end());
        return codes;
      };
      align::Cigar cigar;
      const auto [read_bases, target_bases] =
          align::GapFiller(test.scores, 100, 0)
              .extend(turned(test.read), turned(test.target), {is_leftward, clip, 10000}, cigar);
      if (is_leftward) std::reverse(cigar.steps.begin(), cigar.steps.end());
      EXPECT_EQ(test.score_of(cigar.steps, read_bases, target_bases) - (read_bases < std::ssize(test.read) ? clip : 0),
                test.best_extension(clip));
    }
  }
}

TEST(Gaps, LeftAligningKeepsTheScoreAndLeavesNoIndelThatCouldMove) {
  u64 indels = 0;
  for (u64 seed = 0; seed < 10 * case_count(200); ++seed) {
    Random random(seed);
    const std::string letters = "G" + random.letters(60, "AAAC");
    // One indel, written wherever it was made.
    const auto at = static_cast<i64>(random.between(2, 50));
    const auto length = static_cast<i64>(random.between(1, 4));
    const bool is_insertion = random.one_in(2);
    const std::string read = letters.substr(0, at) + (is_insertion ? random.letters(length, "AAAC") : "") +
                             letters.substr(at + (is_insertion ? 0 : length));
    align::Alignment alignment;
    alignment.end = std::ssize(letters);
    alignment.read_end = std::ssize(read);
    alignment.cigar.add(dp::Step::kMatch, at);
    alignment.cigar.add(is_insertion ? dp::Step::kInsertion : dp::Step::kDeletion, length);
    alignment.cigar.add(dp::Step::kMatch, std::ssize(letters) - at - (is_insertion ? 0 : length));
    const std::vector<u8> target = as_codes(letters);
    alignment.left_align(as_codes(read), {.codes = target});
    alignment.describe(as_codes(read), {.codes = target}, {1, 4, {6, 1}});
    const std::string& longer = is_insertion ? read : letters;
    i64 leftmost = 1;
    while (std::string(longer).erase(leftmost, length) != (is_insertion ? letters : read)) ++leftmost;
    ASSERT_EQ(std::pair(i64{alignment.cigar.steps[0].length}, alignment.edits), std::pair(leftmost, length))
        << read << ' ' << letters;
    indels += leftmost < at ? 1 : 0;
  }
  EXPECT_GT(indels, 0U);
}

}  // namespace
}  // namespace tseed::test
