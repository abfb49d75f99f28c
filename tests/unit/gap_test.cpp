#include <gtest/gtest.h>

#include "adapters/bwa/gap_filler.hpp"
#include "tests/unit/built_index.hpp"

namespace tseed::test {
namespace {

using app::BaseAlignment;

app::AlignOptions random_scores(Random& random) {
  const auto number = [&](u64 least, u64 most) { return static_cast<int>(random.between(least, most)); };
  app::AlignOptions options;
  if (random.one_in(2))
    options.scores = {number(1, 2), number(2, 6), number(4, 12), number(4, 12), number(1, 2), number(1, 2), 5, 5};
  return options;
}

BaseAlignment filled(app::GapFiller& filler, const std::string& read, const std::string& letters,
                     const app::Scores& scores) {
  BaseAlignment alignment;
  alignment.end = std::ssize(letters);
  alignment.read_end = std::ssize(read);
  filler.fill(read, letters, alignment.cigar);
  alignment.describe(read, {letters, 0}, scores);
  return alignment;
}

TEST(Gaps, ShortcutsScoreAsWellAsTheFullMatrix) {
  for (u64 seed = 0; seed < 30 * case_count(200); ++seed) {
    Random random(seed);
    const app::AlignOptions options = random_scores(random);
    app::GapFiller fast(options);
    app::GapFiller plain(options, false);
    const std::string letters = random.letters(random.between(1, 40), random.one_in(2) ? "ACGT" : "AAAC");
    const std::string read = mutated(random, letters, 12);
    ASSERT_EQ(filled(fast, read, letters, options.scores).score, filled(plain, read, letters, options.scores).score)
        << read << ' ' << letters;
  }
}

TEST(Gaps, ExtendingByTheShortcutScoresAsWellAsByTheMatrix) {
  for (u64 seed = 0; seed < 30 * case_count(200); ++seed) {
    Random random(seed);
    const app::AlignOptions options = random_scores(random);
    const std::string letters = random.letters(random.between(8, 40), random.one_in(2) ? "ACGT" : "AAAC");
    const bool is_leftward = random.one_in(2);
    const auto near_anchor = [&](const std::string& text, u64 length) {
      return text.substr(is_leftward ? text.size() - length : 0, length);
    };
    const std::string read = mutated(random, near_anchor(letters, letters.size() - 6), 12);
    const auto clip_penalty = static_cast<int>(random.between(0, 8));
    const auto score = [&](bool takes_shortcuts) {
      app::GapFiller filler(options, takes_shortcuts);
      const auto [read_bases, reference_bases] = filler.extend(read, letters, is_leftward, clip_penalty);
      return filled(filler, near_anchor(read, read_bases), near_anchor(letters, reference_bases), options.scores)
                 .score -
             (read_bases < std::ssize(read) ? clip_penalty : 0);
    };
    ASSERT_EQ(score(true), score(false)) << read << ' ' << letters << " seed " << seed;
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
    BaseAlignment alignment;
    alignment.end = std::ssize(letters);
    alignment.read_end = std::ssize(read);
    alignment.cigar.steps = {
        {'M', at}, {is_insertion ? 'I' : 'D', length}, {'M', std::ssize(letters) - at - (is_insertion ? 0 : length)}};
    alignment.left_align(read, {letters, 0});
    alignment.describe(read, {letters, 0}, {});
    const std::string& longer = is_insertion ? read : letters;
    i64 leftmost = 1;
    while (std::string(longer).erase(leftmost, length) != (is_insertion ? letters : read)) ++leftmost;
    ASSERT_EQ(std::pair(alignment.cigar.steps[0].length, alignment.edits), std::pair(leftmost, length))
        << read << ' ' << letters;
    indels += leftmost < at ? 1 : 0;
  }
  EXPECT_GT(indels, 0U);
}

}  // namespace
}  // namespace tseed::test
