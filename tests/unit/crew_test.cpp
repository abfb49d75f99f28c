// What many threads make of an input together, against one thread that reads it from start to end.

#include <gtest/gtest.h>
#include <htslib/bgzf.h>

#include <thread>

#include "adapters/streams/unpacking_source.hpp"
#include "tests/unit/built_index.hpp"
#include "tests/unit/split_text.hpp"

namespace tseed::test {
namespace {

/// Threads that do nothing but help.
class Helpers {
 public:
  explicit Helpers(u64 count) : crew_(count + 1) {
    while (threads_.size() < count) {
      threads_.emplace_back([this] {
        for (app::Crew::Lock lock = crew_.lock(); !is_over_;) crew_.help(lock);
      });
    }
  }
  Helpers(const Helpers&) = delete;
  Helpers& operator=(const Helpers&) = delete;
  ~Helpers() {
    const app::Crew::Lock lock = crew_.lock();
    is_over_ = true;
    crew_.announce_change();
  }

  app::Help help() { return {&crew_, ""}; }

 private:
  app::Crew crew_;
  bool is_over_ = false;
  std::vector<std::jthread> threads_;
};

TEST(Conveyor, HandsOverItemsAndFailuresInOrder) {
  for (u64 seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const u64 count = random.between(0, 60);
    const u64 unmade = random.between(0, 120);
    const u64 unrefined = random.between(0, 120);
    Helpers helpers(random.between(0, 4));
    u64 next = 0;
    const auto produce = [&](u64& item) {
      if (next == unmade) throw app::Failure("unmade");
      item = next++;
      return item < count;
    };
    const auto refine = [&](u64& item) {
      std::this_thread::yield();
      if (std::exchange(item, item * item) == unrefined) throw app::Failure("unrefined");
    };
    app::Conveyor<u64> squares(helpers.help(), "counting", produce, refine);
    u64 taken = 0;
    std::string failure;
    try {
      for (u64 item = 0; squares.take(item); ++taken) ASSERT_EQ(item, taken * taken) << "seed " << seed;
    } catch (const app::Failure& thrown) {
      failure = thrown.what();
    }
    ASSERT_EQ(taken, std::min({count, unmade, unrefined + 1})) << "seed " << seed;
    ASSERT_EQ(failure, taken > unrefined ? "unrefined" : taken == unmade ? "unmade" : "") << "seed " << seed;
  }
}

/// Its wrapped qualities look like a record of four lines.
constexpr std::string_view kLookAlike = "@trap\nACGTACGTACGT\n+\n@x\nACGT\n+\nIIII\nI\n";

TEST(Splitter, PiecesCutAtAGuessGiveTheRecordsOfTheGeneralWay) {
  for (u64 seed = 0; seed < case_count(600); ++seed) {
    Random random(seed);
    std::string text;
    for (u64 number = random.between(1, 60); number > 0; --number) {
      const std::string bases = random.letters(random.between(1, 30));
      const std::string header = "r" + std::to_string(number) + "\n";
      if (random.one_in(8)) {
        text += random.pick<std::string>({std::string(kLookAlike), "\n", ">" + header + "AC\nGT\n"});
      } else if (seed % 3 == 0) {
        text.append(">").append(header).append(bases) += '\n';
      } else {
        text.append("@").append(header).append(bases).append("\n+\n").append(random.letters(bases.size(), "@+>AI")) +=
            '\n';
      }
    }
    if (random.one_in(4)) text.resize(random.between(1, text.size()));
    const SplitText expected = split_text(text, text.size(), false);
    Helpers helpers(random.between(0, 3));
    const SplitText split = split_text(text, random.between(1, 200), true, {}, helpers.help());
    ASSERT_EQ(split.records, expected.records) << "seed " << seed;
    ASSERT_EQ(split.failure, expected.failure) << "seed " << seed;
  }
}

std::string bgzf_block(const std::string& text) {
  std::string block(BGZF_MAX_BLOCK_SIZE, '\0');
  std::size_t size = block.size();
  EXPECT_EQ(bgzf_compress(block.data(), &size, text.data(), text.size(), 1), 0);
  block.resize(size);
  return block;
}

TEST(Gzip, BlocksInflatedSideBySideEqualTheStream) {
  for (u64 seed = 0; seed < case_count(150); ++seed) {
    Random random(seed);
    std::string text;
    std::string packed;
    for (u64 blocks = random.between(1, 12); blocks > 0; --blocks) {
      const std::string part = random.letters(random.pick<u64>({0, 10, 5000, BGZF_BLOCK_SIZE}));
      text += part;
      packed += random.one_in(15) ? gzipped(part) : bgzf_block(part);
    }
    if (!random.one_in(5)) packed += bgzf_block("");
    if (random.one_in(8)) packed += random.pick<std::string>({std::string(40, '\0'), "something else"});
    if (random.one_in(5)) packed.resize(random.between(2, packed.size()));
    if (random.one_in(4)) packed[random.between(0, packed.size() - 1)] ^= 16;
    const u64 portion = random.pick<u64>({100, 100000});
    const auto [streamed, fault] =
        read_all(*app::decompress(std::make_unique<PortionedBytes>(packed, portion), app::Compression::kGzip), portion);
    Helpers helpers(random.between(0, 3));
    auto stored = std::make_unique<app::PeekedSource>(std::make_unique<PortionedBytes>(packed, portion));
    const auto [unpacked, own_fault] =
        read_all(*app::unpack(std::move(stored), app::Compression::kGzip, helpers.help()), portion);
    ASSERT_EQ(own_fault.empty(), fault.empty()) << "seed " << seed;
    // How much of a damaged member comes out depends on the size of the reads.
    if (fault.empty() || fault.ends_with("file is cut short")) {
      ASSERT_TRUE(unpacked == streamed && own_fault == fault && text.starts_with(unpacked)) << "seed " << seed;
    }
  }
}

}  // namespace
}  // namespace tseed::test
