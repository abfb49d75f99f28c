#include <gtest/gtest.h>

#include <fstream>

#include "core/indexing/builder.hpp"
#include "core/indexing/planning/disk_space.hpp"
#include "tests/unit/built_index.hpp"

namespace tseed::test {
namespace {

std::string extracted(const BuiltIndex& built, u64 sequence, u64 offset, u64 length) {
  std::string letters(length, '?');
  const std::span<u8> codes(reinterpret_cast<u8*>(letters.data()), length);
  built.opened().text_rows(Workers(1)).copy(built.index(), sequence, offset, codes);
  built.index().catalog.spell(sequence, offset, codes);
  return letters;
}

std::string grown(const BuiltIndex& older, std::span<const Sequence> more, const BuildOptions& options) {
  const TemporaryDirectory directory;
  Builder builder(directory.file("index"), options);
  builder.add_index(older.index(), older.opened().text_rows(Workers(1)), 0);
  for (const Sequence& sequence : more)
    builder.add({sequence.name, {}, {}, false}, bytes_of(sequence.bases), Encoding::kAscii);
  builder.finish();
  return read_file(directory.file("index"));
}

TEST(Extracting, GivesTheInputBack) {
  for (u64 seed = 0; seed < case_count(100); ++seed) {
    Random random(seed);
    Pangenome pangenome = random_pangenome(random);
    pangenome[0].bases.insert(random.between(0, pangenome[0].bases.size()), random.letters(3, "RYKMN"));
    const BuiltIndex built(pangenome, random_options(random));
    for (u64 sequence = 0; sequence < pangenome.size(); ++sequence) {
      const std::string& bases = pangenome[sequence].bases;
      ASSERT_EQ(extracted(built, sequence, 0, bases.size()), bases) << "seed " << seed;
      for (u64 round = 0; round < 10; ++round) {
        const u64 offset = random.between(0, bases.size());
        const u64 length = random.between(0, bases.size() - offset);
        ASSERT_EQ(extracted(built, sequence, offset, length), bases.substr(offset, length)) << "seed " << seed;
      }
    }
  }
}

TEST(Adding, GivesTheBytesOfAFreshBuild) {
  for (u64 seed = 0; seed < case_count(60); ++seed) {
    Random random(seed);
    Pangenome pangenome = random_pangenome(random);
    pangenome[0].bases += "RA";
    const BuildOptions options = random_options(random);
    const auto is_reference = [](const Sequence& sequence) { return sequence.is_reference; };
    const auto split =
        pangenome.begin() + static_cast<i64>(random.between(
                                std::count_if(pangenome.begin(), pangenome.end(), is_reference), pangenome.size()));
    const BuiltIndex older(Pangenome(pangenome.begin(), split), options);
    ASSERT_TRUE(grown(older, {split, pangenome.end()}, options) == build_index(pangenome, options)) << "seed " << seed;
  }
}

TEST(Memory, TheSizeOfBuffersChangesNoByte) {
  for (u64 seed = 0; seed < case_count(40); ++seed) {
    Random random(seed);
    const Pangenome pangenome = random_pangenome(random);
    BuildOptions options = random_options(random);
    options.largest_buffer = u64{1} << 30;
    const std::string roomy = build_index(pangenome, options);
    options.largest_buffer = random.between(1, 500);
    options.batch_bases = random.between(1, 500);
    options.threads = random.between(1, 3);
    ASSERT_TRUE(build_index(pangenome, options) == roomy) << "seed " << seed;
  }
}

TEST(Memory, TheDefaultFollowsTheMachineAndItsControlGroups) {
  const TemporaryDirectory directory;
  const std::string root = directory.file("root");
  const auto put = [&](const std::string& path, const char* text) {
    std::filesystem::create_directories(std::filesystem::path(root + path).parent_path());
    std::ofstream(root + path) << text;
  };
  put("/proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 800 kB\nSwapFree: 100 kB\n");
  EXPECT_EQ(memory_on_offer(root, 7), 900 * 1024 + 7U);
  put("/proc/self/cgroup", "0::/job/step\n");
  put("/sys/fs/cgroup/job/step/memory.max", "max\n");
  put("/sys/fs/cgroup/job/memory.max", "500000\n");
  put("/sys/fs/cgroup/job/memory.stat", "anon 1000\nfile 400000\n");
  EXPECT_EQ(memory_on_offer(root, 7), 499007U);
  put("/sys/fs/cgroup/job/step/memory.high", "400000\n");
  put("/sys/fs/cgroup/job/step/memory.stat", "anon 1000\nshmem 50000\n");
  EXPECT_EQ(memory_on_offer(root, 7), 349007U);
  put("/proc/self/cgroup", "4:cpu,memory:/box\n");
  put("/sys/fs/cgroup/memory/memory.limit_in_bytes", "300000\n");
  EXPECT_EQ(memory_on_offer(root, 7), 300007U);
}

TEST(Memory, TooLittleDiskNamesTheDirectoryAndTheAmount) {
  const TemporaryDirectory directory;
  require_disk_space(directory.file("."), 1, "one byte");
  try {
    require_disk_space(directory.file("."), u64{1} << 60, "temporary files");
    FAIL() << "no disk is that large";
  } catch (const Error& error) {
    EXPECT_TRUE(
        std::string(error.what())
            .starts_with(directory.file(".") + ": there is too little space for temporary files: about 1073741824G"));
  }
}

/// Release 1.0 wrote these from pangenomes like those of random_pangenome(), with usual and with odd options.
class Format1 : public testing::TestWithParam<const char*> {
 protected:
  Format1() : file_(read_file(std::string(TSEED_TEST_DATA) + GetParam())), built_(file_) {
    const Index& index = built_.index();
    for (u64 sequence = 0; sequence < index.parameters.sequences; ++sequence) {
      pangenome_.push_back({std::string(index.catalog.sequence_name(sequence)),
                            extracted(built_, sequence, 0, index.catalog.sequence_length(sequence)),
                            sequence < index.parameters.reference_sequences});
    }
  }

  std::string file_;
  BuiltIndex built_;
  Pangenome pangenome_;
};

TEST_P(Format1, HoldsItsInputAndSearchesLikeBruteForce) {
  std::string fasta;
  for (const Sequence& sequence : pangenome_) fasta += ">" + sequence.name + "\n" + sequence.bases + "\n";
  ASSERT_TRUE(fasta == read_file(TSEED_TEST_DATA "sequences.fa"));
  Random random(1);
  const std::vector<std::string> reads = random_reads(random, pangenome_, 500);
  const BruteForce oracle(pangenome_);
  const Results& found = built_.search(reads, {.max_positions = 100000});
  EXPECT_GT(found.counters.jumps, 0U);
  for (u64 read = 0; read < reads.size(); ++read) {
    ASSERT_EQ(stretches_of(found.seeds[read]), oracle.smems(reads[read], 19, 1));
    for (const Seed& seed : found.seeds[read]) {
      ASSERT_EQ(occurrences_of(found.positions[&seed - found.seeds.items.data()]),
                oracle.occurrences(reads[read].substr(seed.start, seed.end - seed.start)));
    }
  }
}

TEST_P(Format1, UpgradesToAFileThatHoldsTheSame) {
  const TemporaryDirectory directory;
  PendingFile output(directory.file("new"));
  built_.opened().write(output.file(), Workers(2));
  output.commit();
  const BuiltIndex upgraded(read_file(directory.file("new")));
  EXPECT_EQ(upgraded.opened().stored_version(), kFormatVersion);
  EXPECT_TRUE(grown(upgraded, {}, {}) == grown(built_, {}, {}));
}

INSTANTIATE_TEST_SUITE_P(Migration, Format1, testing::Values("usual.tsi", "odd.tsi"));

}  // namespace
}  // namespace tseed::test
