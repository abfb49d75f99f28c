#include <gtest/gtest.h>

#include <fstream>

#include "core/indexing/builder.hpp"
#include "tests/unit/built_index.hpp"

namespace tseed::test {
namespace {

void expect_same_as_plain_sort(const Pangenome& pangenome, BuildOptions options) {
  // The plain sort knows no phrases, so none can be crowded.
  options.crowded_phrase = 255;
  const std::string parsed = build_index(pangenome, options);
  options.threads = 3;
  EXPECT_TRUE(build_index(pangenome, options) == parsed) << "the threads changed the file";
  options.plain_suffix_sort = true;
  EXPECT_TRUE(build_index(pangenome, options) == parsed) << "parsing and the plain suffix sort differ";
}

std::string repeated(const std::string& unit, u64 copies) {
  std::string text;
  for (u64 i = 0; i < copies; ++i) text += unit;
  return text;
}

/// The kind of fault that opening a file's bytes meets.
std::optional<Fault> fault_in(std::string_view file) {
  try {
    const BuiltIndex opened(file);
  } catch (const Error& error) {
    return error.fault();
  }
  return std::nullopt;
}

std::string small_index() {
  return build_index({{"ref", Random(1).letters(200), true}, {"hap", Random(1).letters(90)}}, {});
}

TEST(Build, ParsingAndThreadsGiveThePlainSortsBytes) {
  for (u64 seed = 0; seed < case_count(60) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Pangenome pangenome = random_pangenome(random);
    expect_same_as_plain_sort(pangenome, random_options(random));
  }
}

TEST(Build, AwkwardCollectionsGiveThePlainSortsBytes) {
  Random random(1);
  const std::string flank = random.letters(500);
  Pangenome contigs = {{"ref", flank, true}};
  for (u64 i = 0; i < 3000; ++i) contigs.push_back({"contig" + std::to_string(i), random.letters(i % 30)});
  expect_same_as_plain_sort(contigs, {});
  expect_same_as_plain_sort({{"ref", "A", true}}, {});
  for (const char* unit : {"N", "A", "AT", "ACG", "TTAGGG", "AN"}) {
    SCOPED_TRACE(unit);
    expect_same_as_plain_sort({{"ref", (flank + repeated(unit, 5000)).append(flank), true},
                               {"longer", repeated(unit, 5001) + flank},
                               {"alone", repeated(unit, 3000)}},
                              {});
  }
}

TEST(Build, CancellingAtAnyPointKeepsTheOlderIndexAndLeavesNothing) {
  const TemporaryDirectory directory;
  const std::string path = directory.file("index");
  std::ofstream(path) << "older";
  const std::string bases = Random(1).letters(5000);
  for (u64 allowed = 0;; ++allowed) {
    try {
      u64 reports = 0;
      Builder builder(path, {}, [&](const char*, u64, u64) { return reports++ < allowed; });
      builder.add({"ref", {}, {}, true}, bytes_of(bases), Encoding::kAscii);
      builder.finish();
      EXPECT_GT(allowed, 5U);
      break;
    } catch (const Error& error) {
      ASSERT_EQ(error.fault(), Fault::kCancelled);
      ASSERT_EQ(read_file(path), "older");
      ASSERT_EQ(directory.file_count(), 1U);
    }
  }
  EXPECT_EQ(fault_in(read_file(path)), std::nullopt);
}

std::array<std::string, 2> one_of_each_format() {
  return {read_file(TSEED_EXAMPLE_DATA "format-1/pan.tsi"), small_index()};
}

TEST(IndexFile, FlippingAnyByteIsRefused) {
  for (std::string& file : one_of_each_format()) {
    ASSERT_EQ(fault_in(file), std::nullopt);
    for (u64 at = 0; at < file.size(); ++at) {
      const char sound = file[at];
      for (const int mask : {1 << (at % 8), 0xFF}) {
        file[at] = static_cast<char>(sound ^ mask);
        ASSERT_NE(fault_in(file), std::nullopt) << "byte " << at;
      }
      file[at] = sound;
    }
  }
}

TEST(IndexFile, EveryCutIsRefused) {
  for (const std::string& file : one_of_each_format()) {
    for (u64 size = 0; size < file.size(); ++size) ASSERT_EQ(fault_in(file.substr(0, size)), Fault::kFormat) << size;
    EXPECT_EQ(fault_in(file + '\0'), Fault::kFormat);
  }
}

TEST(IndexFile, WidthsFollowTheInputAndWideOnesSearchAlike) {
  Random random(1);
  const Pangenome pangenome = random_pangenome(random);
  const std::vector<std::string> reads = random_reads(random, pangenome, 200);
  BuildOptions options;
  options.position_bits = kMostPositionBits;
  BuiltIndex narrow(pangenome, {});
  BuiltIndex wide(pangenome, options);
  EXPECT_LT(narrow.index().parameters.position_bits, 20U);
  EXPECT_EQ(wide.index().parameters.position_bits, 48U);
  const SearchOptions query{.max_positions = 9, .loci = true};
  const Results& expected = narrow.search(reads, query);
  const Results& found = wide.search(reads, query);
  EXPECT_EQ(stretches_of(found.seeds.items), stretches_of(expected.seeds.items));
  EXPECT_EQ(occurrences_of(found.positions.items), occurrences_of(expected.positions.items));
  EXPECT_EQ(occurrences_of(found.loci.items), occurrences_of(expected.loci.items));
}

TEST(IndexFile, LaterVersionIsToldFromDamage) {
  std::string file = small_index();
  ++file[offsetof(FileHeader, version)];
  EXPECT_EQ(fault_in(file), Fault::kVersion);
}

}  // namespace
}  // namespace tseed::test
