// Long reads in repeats.

#include <gtest/gtest.h>

#include "tests/unit/aligned_reads.hpp"

namespace tseed::test {
namespace {

AlignOptions for_long_reads() {
  AlignOptions options;
  options.preset = kNoisyLongReads;
  return options;
}

/// Of a read that is made with errors, by the alignment that made it.
struct Misread {
  std::string bases;
  i64 score = 0;
};

Misread misread(Random& random, const std::string& bases, u64 spacing) {
  const Scores& scores = kNoisyLongReads.scores;
  Misread read;
  for (const char base : bases) {
    const u64 lot = random.one_in(spacing) ? random.between(1, 4) : 0;
    if (lot == 1) read.bases += random.letters(1);
    if (lot != 2) read.bases += lot > 2 ? with_substitutions(random, {base}, 1) : std::string{base};
    read.score += lot > 2 ? -scores.mismatch : (lot == 2 ? 0 : scores.match) - (lot == 0 ? 0 : scores.insertion.of(1));
  }
  return read;
}

/// The lengths of its indels of 30 bases or more. A deletion's is negative.
std::vector<i64> long_indels(const Record& record) {
  std::vector<i64> lengths;
  for (const u32 operation : std::span(record.cigar, record.cigar_length)) {
    const u32 kind = operation & 15;
    if ((kind == Edit::kInsertion || kind == Edit::kDeletion) && operation >> 4 >= 30)
      lengths.push_back((kind == Edit::kInsertion ? 1 : -1) * i64{operation >> 4});
  }
  return lengths;
}

/// Each copy descends from one of the last few, as in a satellite.
std::string tandem_array(Random& random, u64 length) {
  std::vector<std::string> copies{random.letters(random.pick<u64>({31, 68, 171, 700, 2000}))};
  const u64 spacing = random.pick<u64>({50, 150, 500});
  std::string array;
  while (array.size() < length) {
    const u64 parent = copies.size() - random.between(1, std::min<u64>(copies.size(), 4));
    const std::string copy = mutated(random, copies[parent], spacing);
    // Deletions must not wear a lineage away to nothing.
    array += copies.emplace_back(2 * copy.size() < copies[0].size() ? std::string(copies[0]) : copy);
  }
  return array;
}

TEST(Repeats, ARecordInATandemArrayScoresAsTheTrueAlignment) {
  u64 reads = 0;
  u64 short_of_truth = 0;
  u64 sure_of_an_indel = 0;
  for (u64 seed = 0; seed < case_count(30); ++seed) {
    Random random(seed);
    const std::string reference = random.letters(3000) + tandem_array(random, 30000) + random.letters(3000);
    const BuiltIndex built({{"ref", reference, true}}, {});
    Aligning aligning(built.index(), for_long_reads());
    for (int round = 0; round < 10; ++round, ++reads) {
      const u64 length = random.between(1000, 6000);
      const Misread read = misread(random, reference.substr(random.between(0, reference.size() - length), length),
                                   random.pick<u64>({30, 100, 500}));
      const std::string given = random.one_in(2) ? read.bases : reverse_complemented(read.bases);
      const Record& record = align_reads(aligning, {{given}}).records[0][0];
      short_of_truth += 100 * record.score < 99 * read.score ? 1 : 0;
      sure_of_an_indel += record.mapq >= 20 && !long_indels(record).empty() ? 1 : 0;
    }
  }
  // One read in a hundred may lack more than a hundredth of its score.
  EXPECT_LE(100 * short_of_truth, reads);
  EXPECT_EQ(sure_of_an_indel, 0U);
}

TEST(Repeats, AnExpansionOrAContractionIsOneOperationWhateverAHaplotypeHas) {
  Random random(1);
  const std::array flanks{random.letters(4000) + "T", "T" + random.letters(4000)};
  const auto allele = [&](i64 periods) {
    std::string bases = flanks[0];
    for (i64 i = 0; i < periods; ++i) bases += "CAG";
    return bases + flanks[1];
  };
  for (const i64 known : {40, 70, 300}) {
    const BuiltIndex built({{"ref", allele(40), true}, {"hap", allele(known)}}, {});
    Aligning aligning(built.index(), for_long_reads());
    for (const i64 periods : {10, 70, 150, 800}) {
      const std::span<const Record> records = align_reads(aligning, {{allele(periods)}}).records[0];
      ASSERT_EQ(records.size(), 1U);
      EXPECT_EQ(long_indels(records[0]), std::vector{3 * (periods - 40)}) << known << ": " << cigar_of(records[0]);
    }
  }
}

TEST(Repeats, HaplotypesWhoseCopiesTradeVariantsSendNoSureNoisyReadToTheOtherCopy) {
  Random random(3);
  const std::string unit = random.letters(8000);
  std::vector<u64> sites(24);
  for (u64& site : sites) site = random.between(0, unit.size() - 1);
  const std::array flanks{random.letters(2000), random.letters(2000)};
  const auto haplotype = [&] {
    std::array copies{unit, unit};
    // Each variant is common in one copy, and rare in the other.
    for (u64 i = 0; i < 2 * sites.size(); ++i) {
      if (random.one_in(8) != (i / 2 % 2 == i % 2)) copies[i % 2] = substituted(copies[i % 2], {sites[i / 2]});
    }
    return flanks[0] + copies[0] + copies[1] + flanks[1];
  };
  Pangenome pangenome;
  for (int i = 0; i < 40; ++i) pangenome.push_back({"h" + std::to_string(i), haplotype(), i == 0});
  const BuiltIndex built(pangenome, {});
  Aligning aligning(built.index(), for_long_reads());
  std::array<u64, 2> sure{};
  for (int round = 0; round < 300; ++round) {
    const u64 start = random.between(2000, 14000);
    const std::string read = misread(random, random.pick(pangenome).bases.substr(start, 4000), 20).bases;
    const Record& record = align_reads(aligning, {{read}}).records[0][0];
    if (record.mapq >= 30) ++sure[record.start + 100 > start && record.start < start + 100 ? 0 : 1];
  }
  EXPECT_GT(sure[0], 200U);
  EXPECT_EQ(sure[1], 0U);
}

TEST(Repeats, EachCopyOfAConcatemerAndEachHalfOfAFoldedReadHasARecord) {
  Random random(2);
  const std::string reference = random.letters(20000);
  const BuiltIndex built({{"ref", reference, true}}, {});
  Aligning aligning(built.index(), for_long_reads());
  const auto copy = [&](u64 spacing) { return misread(random, reference.substr(5000, 1500), spacing).bases; };
  const RecordResults& results = align_reads(
      aligning, {{copy(100) + copy(20) + copy(100) + copy(12)}, {copy(200) + reverse_complemented(copy(9))}});
  EXPECT_EQ(results.records.starts, (std::vector<u64>{0, 4, 6}));
  for (const Record& record : results.records.items) EXPECT_GT(record.end - record.start, 1400U);
}

}  // namespace
}  // namespace tseed::test
