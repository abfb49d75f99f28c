// Pairing, the search for a mate, and what is learnt from the reads.

#include <gtest/gtest.h>

#include <numeric>

#include "tests/unit/aligned_reads.hpp"

namespace tseed::test {
namespace {

/// Of inward pairs of about 400 bases.
class KnownLibrary {
 public:
  explicit KnownLibrary(const std::string& reference, const AlignOptions& options = {})
      : built_({{"ref", reference, true}}, {}), aligning_(built_.index(), options) {
    aligning_.set_insert_size(Layout::kFR, {400, 30, 0, 250, 550});
  }

  /// Both are given on the forward strand.
  std::array<Record, 2> align(const std::string& left, const std::string& right) {
    const RecordResults& results = align_reads(aligning_, {{left, "", true}, {reverse_complemented(right)}});
    return {results.records[0][0], results.records[1][0]};
  }

 private:
  BuiltIndex built_;
  Aligning aligning_;
};

bool is_proper(const Record& record) { return (record.flags & Record::kProperPair) != 0; }

TEST(Mates, AUniqueMateChoosesAmongEqualCopies) {
  Random random(1);
  const std::string repeat = random.letters(100);
  std::string reference;
  for (int copy = 0; copy < 50; ++copy) reference += random.letters(1900) + repeat;
  KnownLibrary library(reference);
  for (const u64 end : {2000, 30000, 100000}) {
    const auto [first, second] = library.align(reference.substr(end - 400, 100), repeat);
    EXPECT_EQ(std::tuple(second.start, first.template_length, is_proper(second)), std::tuple(end - 100, 400, true));
    EXPECT_GE(second.mapq, 30);
    EXPECT_EQ(first.mapq, 60);
  }
}

TEST(Mates, APairInsideEqualCopiesStaysTogetherAndIsNotSure) {
  Random random(2);
  const std::string copy = random.letters(600);
  KnownLibrary library(random.letters(3000) + copy + random.letters(3000) + copy + random.letters(3000));
  for (u64 start = 0; start < 200; start += 20) {
    const auto [first, second] = library.align(copy.substr(start, 100), copy.substr(start + 300, 100));
    EXPECT_EQ(std::tuple(second.start - first.start, is_proper(first)), std::tuple(300U, true));
    EXPECT_LE(std::max(first.mapq, second.mapq), 3);
  }
}

TEST(Mates, TheLikelierInsertChoosesBetweenTandemCopies) {
  Random random(3);
  const std::string unit = random.letters(120);
  const std::string reference = random.letters(3000) + unit + unit + random.letters(3000);
  KnownLibrary library(reference);
  EXPECT_EQ(library.align(reference.substr(2700, 100), unit.substr(0, 100))[1].start, 3000U);
  EXPECT_EQ(library.align(reference.substr(2820, 100), unit.substr(0, 100))[1].start, 3120U);
}

TEST(Mates, ThatLieFarApartKeepTheirPlacesAndAreNotProper) {
  Random random(4);
  const std::string reference = random.letters(20000);
  const auto [first, second] = KnownLibrary(reference).align(reference.substr(1000, 100), reference.substr(9000, 100));
  EXPECT_EQ(std::tuple(first.start, second.start, int{first.mapq}, int{second.mapq}, is_proper(first)),
            std::tuple(1000U, 9000U, 60, 60, false));
}

TEST(Mates, OneWithoutASeedIsFoundNearTheOther) {
  Random random(5);
  const std::string reference = random.letters(20000);
  const std::string left = reference.substr(5000, 100);
  const std::string right = substituted(reference.substr(5300, 100), {12, 25, 38, 51, 64, 77, 90});
  const Record found = KnownLibrary(reference).align(left, right)[1];
  EXPECT_EQ(std::tuple(found.start, found.end, found.edits, is_proper(found)), std::tuple(5300U, 5400U, 7U, true));
  AlignOptions options;
  options.seeks_mates = false;
  EXPECT_NE(KnownLibrary(reference, options).align(left, right)[1].flags & Record::kUnmapped, 0);
  EXPECT_NE(KnownLibrary(reference).align(left, random.letters(100))[1].flags & Record::kUnmapped, 0);
}

/// It grows by copying some of its own units with mutations, so most reads have many equal places.
std::string satellite(Random& random, const std::string& unit, u64 length) {
  std::vector<std::string> units{unit};
  while (units.size() * unit.size() < length) {
    const u64 first = random.between(0, units.size() - 1);
    const u64 count = std::min(random.between(1, 12), units.size() - first);
    for (u64 i = 0; i < count; ++i)
      units.insert(units.begin() + static_cast<i64>(first + i), with_substitutions(random, units[first + 2 * i], 500));
  }
  return std::accumulate(units.begin(), units.end(), std::string());
}

TEST(Mates, InASatelliteOfFiveBasesAreSureOnlyOfTheirOwnPlace) {
  Random random(0);
  std::string unit;
  while (unit.size() < 700) unit += with_substitutions(random, "GGAAT", 40);
  const std::string reference = satellite(random, unit, 200'000);
  KnownLibrary library(reference);
  u64 sure = 0;
  for (u64 start = 0; start < 70'000; start += 199) {
    const Record found = library.align(substituted(reference.substr(start, 150), {random.between(0, 149)}),
                                       reference.substr(start + 250, 150))[1];
    if (found.mapq < 30) continue;
    ++sure;
    EXPECT_EQ(found.start, start + 250);
  }
  EXPECT_GT(sure, 10U);
}

TEST(Mates, OneInACommonRepeatIsSoughtNearTheOtherThoughItsMisreadBasesHaveRareSeeds) {
  Random random(6);
  const std::string copy = random.letters(400);
  const std::string misread = substituted(copy.substr(0, 150), {30, 110});
  std::string reference;
  // Each of the first copies has a base of its own.
  for (u64 i = 0; i < 200; ++i) reference += (i < 20 ? substituted(copy, {399 - i}) : copy) + random.letters(600);
  for (const u64 start : {10, 90}) reference += misread.substr(start, 40) + random.letters(600);
  KnownLibrary library(reference);
  for (u64 start = 0; start < 20'000; start += 1000) {
    const auto [first, second] = library.align(misread, reference.substr(start + 250, 150));
    EXPECT_EQ(std::tuple(first.start, second.start), std::tuple(start, start + 250));
  }
}

Observations pairs_around(int orientation, i64 mean, u64 count) {
  Observations seen;
  for (u64 i = 0; i < count; ++i) seen.layouts.push_back({orientation, mean + static_cast<i64>(i % 101) - 50});
  return seen;
}

TEST(Learner, TakesTheCommonOrientationsAndIgnoresOutliers) {
  Learner learner;
  learner.add(pairs_around(Layout::kFR, 300, 1010), 1);
  learner.add(pairs_around(Layout::kFR, 8000, 20), 1);
  learner.add(pairs_around(Layout::kRF, 3000, 202), 1);
  learner.add(pairs_around(Layout::kFF, 500, 20), 1);
  const InsertModel model = learner.insert_model();
  EXPECT_NEAR(model.sizes[Layout::kFR].mean, 300, 0.5);
  EXPECT_NEAR(model.sizes[Layout::kFR].deviation, 29.2, 0.5);
  EXPECT_NEAR(model.sizes[Layout::kRF].mean, 3000, 0.5);
  EXPECT_FALSE(model.weight_of(Layout{Layout::kFF, 500}));
  EXPECT_FALSE(model.weight_of(Layout{Layout::kFR, 8000}));
  EXPECT_GT(model.weight_of(Layout{Layout::kFR, 300}), model.weight_of(Layout{Layout::kFR, 360}));
}

TEST(Learner, AssumesALibraryAtFirstAndThenFollowsTheLatest) {
  Learner learner;
  learner.add(pairs_around(Layout::kRF, 3000, 3), 1);
  EXPECT_EQ(learner.insert_model().sizes[Layout::kFR].longest, InsertModel::assumed().sizes[Layout::kFR].longest);
  learner.add(pairs_around(Layout::kFR, 300, 1010), 1);
  for (int batch = 0; batch < 10; ++batch) learner.add(pairs_around(Layout::kFR, 700, 1010), 0.5);
  EXPECT_NEAR(learner.insert_model().sizes[Layout::kFR].mean, 700, 1);
}

TEST(Learner, FindsTheSamplesDivergenceAndInsertSizeInItsReads) {
  Random random(6);
  const std::string reference = random.letters(100000);
  const BuiltIndex built({{"ref", reference, true}}, {});
  for (const u64 spacing : {100, 1000}) {
    const std::string sample = with_substitutions(random, reference, spacing);
    std::vector<TestRead> reads;
    while (reads.size() < 6000)
      add_pair(random, sample.substr(random.between(0, 99000), random.between(300, 400)), 150, reads);
    Aligning aligning(built.index(), {});
    align_reads(aligning, reads);
    EXPECT_NEAR(aligning.sample().divergence * static_cast<double>(spacing), 1.1, 0.4);
    EXPECT_NEAR(aligning.inserts().sizes[Layout::kFR].mean, 350, 3);
  }
}

}  // namespace
}  // namespace tseed::test
