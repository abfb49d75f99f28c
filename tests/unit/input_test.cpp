#include <gtest/gtest.h>

#include "tests/unit/random_pangenome.hpp"
#include "tests/unit/split_text.hpp"

namespace tseed::test {
namespace {

struct FileLayout {
  std::string line_end;
  u64 width;
  bool is_fastq;
};

/// Appends a random record to a file's text, and to what splitting must give.
void append_record(Random& random, const FileLayout& layout, std::string& text, std::string& expected) {
  const std::string name = random.letters(random.between(1, 300), "ab/1#:@>+");
  const std::string bases = random.letters(random.between(0, 200), "ACGTacgtUNRY");
  const std::string qualities = layout.is_fastq ? random.letters(bases.size(), "@+>I!~") : "";
  const auto append_lines = [&](const std::string& letters) {
    for (u64 at = 0; at == 0 || at < letters.size(); at += layout.width) {
      text.append(letters, at, layout.width).append(layout.line_end);
    }
  };
  text.append(layout.is_fastq ? "@" : ">")
      .append(name)
      .append(random.one_in(2) ? " a > comment" : "")
      .append(layout.line_end);
  append_lines(bases);
  if (layout.is_fastq) {
    text.append("+").append(random.one_in(2) ? name : "").append(layout.line_end);
    append_lines(qualities);
  }
  if (random.one_in(5)) text += layout.line_end;
  expected.append(name).append(" ").append(bases).append(" ").append(qualities) += '\n';
}

TEST(Splitter, AnyLayoutAndChunkSizeGivesTheRecords) {
  for (u64 seed = 0; seed < 400; ++seed) {
    Random random(seed);
    const FileLayout layout{random.pick<std::string>({"\n", "\n", "\r\n", "\r", " \t\n"}),
                            random.pick<u64>({7, 60, 1000, 1000}), random.one_in(2)};
    std::string text = random.one_in(4) ? "\xEF\xBB\xBF" : "";
    std::string expected;
    for (u64 count = random.between(0, 12); count > 0; --count) append_record(random, layout, text, expected);
    for (const bool takes_shortcut : {true, false}) {
      const SplitText split = split_text(text, random.pick<u64>({1, 50, 100000}), takes_shortcut);
      ASSERT_EQ(split.failure, "") << "seed " << seed;
      ASSERT_EQ(split.records, expected) << "seed " << seed;
    }
  }
}

TEST(Splitter, GivesSeveralChromosomesAtOnceOnlyIfAsked) {
  const std::string bases = Random(1).letters(u64{3} << 20);
  std::string text;
  for (const char* name : {"a", "b", "c", "d", "e", "f"})
    text.append(">").append(name).append("\n").append(bases) += '\n';
  const auto chunk_sizes = [&](app::ChunkSize size) {
    app::RecordSplitter splitter(std::make_unique<PortionedBytes>(text, 1 << 16), "text", {});
    std::vector<u64> sizes;
    for (app::Chunk chunk; splitter.fill(chunk, size);) {
      sizes.push_back(chunk.records.size());
      for (const app::TextRecord& record : chunk.records) EXPECT_TRUE(record.bases == bases);
    }
    return sizes;
  };
  EXPECT_EQ(chunk_sizes({1 << 16}), std::vector<u64>(6, 1));
  EXPECT_EQ(chunk_sizes({1 << 16, 9 << 20}), (std::vector<u64>{3, 3}));
}

TEST(Splitter, GivesTheRecordsBeforeAFaultAndNamesIt) {
  const SplitText split = split_text("@a\nAC\n+\nII\n@b\nACG\n+\nII\n@c\nA\n+\nI\n", 1000, true);
  EXPECT_EQ(split.records, "a AC II\n");
  EXPECT_EQ(split.failure, "text: record 2 (b): there are 2 qualities for 3 bases");
}

TEST(Splitter, KeepsItsLimitsExactly) {
  const app::RecordLimits limits{.bases = 4, .name = 3, .header = 10};
  for (const char* text : {">abc\nAC\nGT\n", "@abc\nACGT\n+\nIIII\n", ">a 3456789\nA\n"}) {
    EXPECT_EQ(split_text(text, 8, true, limits).failure, "") << text;
  }
  for (const char* text :
       {">a\nAC\nGTA\n", "@a\nACGTA\n+\nIIIII\n", ">abcd\nA\n", "@abcd\nA\n+\nI\n", ">a 34567890\nA\n"}) {
    EXPECT_NE(split_text(text, 8, true, limits).failure.find("over the limit"), std::string::npos) << text;
  }
}

TEST(Gzip, AnyMembersThatZlibWritesAreReadAndAnyCutIsRefused) {
  for (u64 seed = 0; seed < 60; ++seed) {
    Random random(seed);
    std::string text;
    std::string packed;
    std::size_t last_member = 0;
    for (u64 members = random.between(1, 4); members > 0; --members) {
      const std::string part = random.letters(random.pick<u64>({0, 10, 70000}));
      text += part;
      last_member = packed.size();
      packed += gzipped(part);
    }
    const u64 portion = random.pick<u64>({1, 100, 100000});
    const std::string cut = packed.substr(0, random.between(last_member + 1, packed.size() - 1));
    const auto inflated = [&](std::string_view bytes) {
      return read_all(*app::make_gzip_source(std::make_unique<PortionedBytes>(bytes, portion)), portion);
    };
    ASSERT_TRUE(inflated(packed) == std::pair(text, std::string())) << "seed " << seed;
    const auto [start, fault] = inflated(cut);
    ASSERT_NE(fault, "") << "seed " << seed;
    ASSERT_TRUE(text.starts_with(start)) << "seed " << seed;
  }
}

}  // namespace
}  // namespace tseed::test
