// Places and MAPQs, against a posterior that tries every base of every genome.

#include <gtest/gtest.h>

#include <map>

#include "tests/unit/aligned_reads.hpp"

namespace tseed::test {
namespace {

/// How often the sample differs from the genome that it follows.
constexpr u64 kSampleSpacing = 1000;
constexpr double kInsertMean = 400;
constexpr double kInsertDeviation = 30;

/// Copies of a unit, from equal to far apart and on both strands, in haplotypes that have substitutions alone. So an
/// offset is the same locus in every genome.
Pangenome family_of_copies(Random& random) {
  const std::string unit = random.letters(700);
  std::string reference = random.letters(600);
  for (u64 copies = random.between(2, 4); copies > 0; --copies) {
    const std::string copy = with_substitutions(random, unit, random.pick<u64>({40, 150, 400, 2000}));
    reference += (random.one_in(2) ? copy : reverse_complemented(copy)) + random.letters(600);
  }
  Pangenome pangenome{{"ref", reference, true}};
  for (u64 count = random.pick<u64>({0, 2, 5}); count > 0; --count)
    pangenome.push_back({"h" + std::to_string(count), with_substitutions(random, random.pick(pangenome).bases, 400)});
  return pangenome;
}

/// The offset of a read's leftmost base, and whether it is reversed.
using Origin = std::pair<i64, bool>;
using Likelihoods = std::map<Origin, double>;

/// Those that are not negligible.
Likelihoods likelihoods_in(const std::string& genome, const TestRead& read) {
  constexpr double kNegligible = 1e-40;
  std::vector<double> errors;
  for (const char quality : read.qualities) errors.push_back(from_decibels('!' - quality) + 1.0 / kSampleSpacing);
  Likelihoods all;
  for (const bool is_reverse : {false, true}) {
    const std::string bases = is_reverse ? reverse_complemented(read.bases) : read.bases;
    if (is_reverse) std::ranges::reverse(errors);
    for (u64 offset = 0; offset + bases.size() <= genome.size(); ++offset) {
      double likelihood = 1;
      for (u64 i = 0; i < bases.size() && likelihood > kNegligible; ++i)
        likelihood *= bases[i] == genome[offset + i] ? 1 - errors[i] : errors[i] / 3;
      if (likelihood > kNegligible) all[{offset, is_reverse}] = likelihood;
    }
  }
  return all;
}

/// Of the first read's origin.
Likelihoods posterior_of(const Pangenome& pangenome, std::span<const TestRead> mates) {
  Likelihoods posterior;
  double total = 0;
  for (const Sequence& genome : pangenome) {
    const Likelihoods others = mates.size() > 1 ? likelihoods_in(genome.bases, mates[1]) : Likelihoods();
    for (const auto& [origin, own] : likelihoods_in(genome.bases, mates[0])) {
      double of_mate = mates.size() > 1 ? 0 : 1;
      for (const auto& [other, likelihood] : others) {
        const i64 insert = (other.first - origin.first) * (origin.second ? -1 : 1) + std::ssize(mates[0].bases);
        const double deviations = (static_cast<double>(insert) - kInsertMean) / kInsertDeviation;
        if (other.second != origin.second) of_mate += likelihood * std::exp(-deviations * deviations / 2);
      }
      posterior[origin] += own * of_mate;
      total += own * of_mate;
    }
  }
  for (auto& [origin, share] : posterior) share /= total;
  return posterior;
}

/// A read of 30 to 300 bases that is drawn from the model, alone or as a first mate, with its record.
struct Drawn {
  std::vector<TestRead> mates;
  Origin truth;
  std::optional<Origin> place;
  int mapq = 0;
};

std::vector<Drawn> draw_and_align(Random& random, const Pangenome& pangenome, u64 count) {
  std::vector<Drawn> drawn(count);
  std::vector<TestRead> reads;
  for (Drawn& one : drawn) {
    const u64 length = random.pick<u64>({30, 36, 50, 76, 100, 150, 250, 300});
    const bool is_pair = random.one_in(2);
    // A sum of twelve is nearly normal.
    u64 size = is_pair ? static_cast<u64>(kInsertMean - 6 * kInsertDeviation) : length;
    for (int i = 0; is_pair && i < 12; ++i) size += random.between(0, static_cast<u64>(kInsertDeviation));
    size = std::max(size, length);
    const std::string& genome = random.pick(pangenome).bases;
    const u64 start = random.between(0, genome.size() - size);
    const bool is_reverse = random.one_in(2);
    const std::string fragment = with_substitutions(random, genome.substr(start, size), kSampleSpacing);
    add_pair(random, is_reverse ? reverse_complemented(fragment) : fragment, length, one.mates);
    one.mates.resize(is_pair ? 2 : 1);
    one.mates[0].is_first_mate = is_pair;
    one.truth = {is_reverse ? start + size - length : start, is_reverse};
    reads.insert(reads.end(), one.mates.begin(), one.mates.end());
  }
  const BuiltIndex built(pangenome, {});
  AlignOptions options;
  options.preset.min_score = 20;
  Aligning aligning(built.index(), options);
  aligning.set_insert_size(Layout::kFR, {kInsertMean, kInsertDeviation, 0, 200, 600});
  const RecordResults& results = align_reads(aligning, reads);
  for (u64 read = 0; Drawn& one : drawn) {
    const Record& record = results.records[read][0];
    const bool is_reverse = (record.flags & Record::kReverse) != 0;
    const u64 clipped = is_reverse ? reads[read].bases.size() - record.read_end : record.read_start;
    if ((record.flags & Record::kUnmapped) == 0) one.place = {record.start - clipped, is_reverse};
    one.mapq = record.mapq;
    read += one.mates.size();
  }
  return drawn;
}

TEST(Mapq, FollowsTheBruteForcePosterior) {
  u64 reads = 0;
  u64 certain = 0;
  u64 certain_and_sure = 0;
  u64 doubtful = 0;
  u64 too_sure = 0;
  u64 not_the_likeliest = 0;
  for (u64 seed = 0; seed < case_count(30); ++seed) {
    Random random(seed);
    const Pangenome pangenome = family_of_copies(random);
    for (const Drawn& one : draw_and_align(random, pangenome, 60)) {
      ++reads;
      Likelihoods posterior = posterior_of(pangenome, one.mates);
      const double own = one.place ? posterior[*one.place] : 0;
      const double best = std::ranges::max_element(posterior, {}, &Likelihoods::value_type::second)->second;
      not_the_likeliest += own < best / 10 ? 1 : 0;
      doubtful += best < 0.99 ? 1 : 0;
      too_sure += one.mapq > 10 - to_decibels(1 - own) ? 1 : 0;
      certain += 1 - best < 1e-9 && one.mates[0].bases.size() >= 76 ? 1 : 0;
      certain_and_sure += 1 - best < 1e-9 && one.mates[0].bases.size() >= 76 && one.mapq == 60 ? 1 : 0;
    }
  }
  EXPECT_GT(20 * doubtful, reads);
  EXPECT_LE(100 * not_the_likeliest, reads);
  EXPECT_LE(100 * too_sure, reads);
  EXPECT_GE(100 * certain_and_sure, 97 * certain);
}

TEST(Mapq, IsCalibratedOnReadsDrawnFromTheModel) {
  struct Band {
    double reads = 0;
    double wrong = 0;
    double promised = 0;
  };
  std::array<Band, 7> bands;
  for (u64 seed = 0; seed < case_count(40); ++seed) {
    Random random(seed);
    for (const Drawn& one : draw_and_align(random, family_of_copies(random), 1500)) {
      Band& band = bands[one.mapq / 10];
      if (!one.place || one.mapq == 0) continue;
      ++band.reads;
      // An indel near an end may stand for its errors.
      band.wrong += one.place->second != one.truth.second || std::abs(one.place->first - one.truth.first) > 20 ? 1 : 0;
      band.promised += from_decibels(-one.mapq);
    }
  }
  for (const Band& band : bands) {
    EXPECT_GT(band.reads, 0);
    EXPECT_LE(band.wrong, 1.5 * band.promised + 3 * std::sqrt(band.promised) + 1) << "band " << &band - bands.data();
  }
  EXPECT_GT(bands[0].wrong, bands[0].promised / 4);
}

TEST(Mapq, OfAUniqueReadIsTheHighestWhateverItsVariantsAndPoorBases) {
  Random random(1);
  const std::string reference = random.letters(50000);
  const BuiltIndex built({{"ref", reference, true}}, {});
  Aligning aligning(built.index(), {});
  const std::string clean = reference.substr(7000, 150);
  std::string qualities(150, 'F');
  for (const u64 place : {100, 106, 113, 121, 130, 137}) qualities[place] = '#';
  const RecordResults& results =
      align_reads(aligning, {{substituted(clean, {40, 90})},
                             {substituted(clean, {20, 50, 80, 110})},
                             {clean.substr(0, 60) + clean.substr(66)},
                             {substituted(clean, {30, 100, 106, 113, 121, 130, 137}), qualities}});
  for (const Record& record : results.records.items)
    EXPECT_EQ(std::tuple(record.start, record.end, int{record.mapq}), std::tuple(7000U, 7150U, 60));
}

TEST(Mapq, OfAShortReadBesideACopyWithOneMismatchFollowsThatBasesQuality) {
  Random random(2);
  for (const u64 length : {30, 40, 55, 100}) {
    const std::string read = random.letters(length);
    const BuiltIndex built(
        {{"ref",
          random.letters(3000) + read + random.letters(3000) + substituted(read, {length / 2}) + random.letters(3000),
          true}},
        {});
    Aligning aligning(built.index(), {});
    std::string poor(length, 'F');
    poor[length / 2] = '(';
    const RecordResults& results = align_reads(aligning, {{read}, {read, poor}});
    const Record& sure = results.records[0][0];
    EXPECT_EQ(sure.start, 3000U);
    EXPECT_TRUE(sure.mapq >= 15 && sure.mapq <= 30) << length << ": " << int{sure.mapq};
    EXPECT_LT(results.records[1][0].mapq, 13) << length;
  }
}

}  // namespace
}  // namespace tseed::test
