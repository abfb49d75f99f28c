// Each kernel in each form that this processor can run, against one plain operation at a time.

#include <gtest/gtest.h>

#include "adapters/common/byte_buffer.hpp"
#include "adapters/sequences/letter_kernels.hpp"
#include "core/search/step_queue.hpp"
#include "core/writing/index_image.hpp"
#include "tests/unit/built_index.hpp"

namespace tseed::test {
namespace {

/// A test that runs once for each form of the kernels. A form that this processor lacks is reported as skipped.
class EachKernel : public testing::TestWithParam<Kernels> {
 protected:
  void SetUp() override {
    if (GetParam() > fastest_kernels()) GTEST_SKIP() << "this processor does not run " << name_of(GetParam());
  }
};

/// With one in three, the rows fill several spans, and gaps leave rows that have no letter.
BuiltIndex random_index(Random& random) {
  if (!random.one_in(3)) return {random_pangenome(random), random_options(random)};
  Pangenome pangenome = {{"ref", random.letters(20000) + std::string(300, 'A') + random.letters(20000, "AAC"), true}};
  for (const char* name : {"a", "b", "c"}) {
    pangenome.push_back({name, mutated(random, random.pick(pangenome).bases, 200) + random.letters(300, "ACGTN")});
  }
  BuildOptions options;
  options.position_bits = random.pick<u64>({0, 33, 48});
  return {pangenome, options};
}

/// Often at an edge of the table or of a span.
Interval random_rows(Random& random, const RunTable& runs) {
  const u64 rows = runs.row_count();
  const u64 edge = std::min(rows, random.between(0, RunTable::span_count(rows)) * RunTable::kSpanRows);
  const u64 begin = random.one_in(4) ? edge - std::min(edge, random.between(0, 3)) : random.between(0, rows);
  const u64 first = std::min(begin, rows - 1);
  return {first, std::min(rows, first + random.between(1, random.pick<u64>({2, 9, 300, rows})))};
}

TEST_P(EachKernel, StepsInABatchEqualSingleSteps) {
  for (u64 seed = 0; seed < case_count(15); ++seed) {
    Random random(seed);
    const BuiltIndex built = random_index(random);
    const RunTable& runs = built.index().runs;
    for (u64 round = 0; round < 200; ++round) {
      StepBatch batch(runs, GetParam());
      std::vector<std::pair<Interval, u32>> steps(random.between(0, StepBatch::kMost));
      for (u32 i = 0; i < steps.size(); ++i) {
        steps[i] = {random_rows(random, runs), random.between(0, 3)};
        batch.set(i, steps[i].first, steps[i].second);
      }
      const bool finds_tops = random.one_in(2);
      batch.aim(steps.size());
      batch.step(finds_tops);
      for (u32 i = 0; i < steps.size(); ++i) {
        const auto [rows, base] = steps[i];
        ASSERT_EQ(batch.result(i), runs.step(rows, base)) << "seed " << seed << ", round " << round;
        ASSERT_TRUE(!finds_tops || batch.keeps_top(i) == RunTable::has_letter(runs.locate(rows.begin), base))
            << "seed " << seed << ", round " << round;
      }
    }
  }
}

struct Stepped {
  Interval rows;
  i64 steps_left = 0;
  i64 steps_left_at_loss = 0;
  u64 lost_top = 0;

  bool operator==(const Stepped&) const = default;
};

/// Puts into `bases` mostly those that let the search go on.
Stepped step_singly(Random& random, const RunTable& runs, Stepped search, u64 min_count, u64& bases) {
  for (u32 shift = 62; search.steps_left > 0; --search.steps_left, shift -= 2) {
    const u32 letter = runs.follow(runs.locate(random.between(search.rows.begin, search.rows.end - 1))).letter;
    const u64 base = letter == kNoBase || random.one_in(20) ? random.between(0, 3) : letter;
    bases = (bases & ~(u64{3} << shift)) | (base << shift);
    const Interval next = runs.step(search.rows, base);
    if (next.size() < min_count) break;
    if (!RunTable::has_letter(runs.locate(search.rows.begin), base)) {
      search.steps_left_at_loss = search.steps_left;
      search.lost_top = search.rows.begin;
    }
    search.rows = next;
  }
  return search;
}

/// Searches join at any time: before a turn, in the middle of one, and when another stops.
TEST_P(EachKernel, QueuedSearchesEndAsSingleOnesDo) {
  for (u64 seed = 0; seed < case_count(20); ++seed) {
    Random random(seed);
    const BuiltIndex built = random_index(random);
    const RunTable& runs = built.index().runs;
    const u64 min_count = random.pick<u64>({1, 1, 3});
    const bool keeps_toehold = random.one_in(2);
    StepQueue queue(runs, GetParam());
    std::vector<std::optional<Stepped>> expected(TurnQueues::kLanes);
    const auto offer = [&](u32 lane) {
      if (expected[lane]) return;
      const Stepped start{random_rows(random, runs), static_cast<i64>(random.between(1, StepQueue::kMostSteps))};
      u64 bases = random.between(1, ~u64{0});
      Stepped end = step_singly(random, runs, start, min_count, bases);
      if (!keeps_toehold) end = {end.rows, end.steps_left};
      expected[lane] = end;
      queue.add(lane, start.rows, bases, start.steps_left);
    };
    for (u64 turn = 0; turn < 300 + StepQueue::kMostSteps; ++turn) {
      const auto offer_some = [&] {
        for (u64 left = turn < 300 ? random.between(0, turn % 40) : 0; left > 0; --left)
          offer(random.between(0, TurnQueues::kLanes - 1));
      };
      offer_some();
      queue.aim();
      offer_some();
      queue.step(min_count, keeps_toehold, [&](const StepQueue::Search& one) {
        const Stepped found{one.rows, one.steps_left(), one.steps_left_at_loss(), one.lost_top()};
        ASSERT_EQ(std::exchange(expected[one.lane()], std::nullopt), found) << "seed " << seed;
        if (turn < 300 && random.one_in(2)) offer(one.lane());
      });
    }
    ASSERT_EQ(queue.size(), 0U);
    ASSERT_EQ(std::count(expected.begin(), expected.end(), std::nullopt), TurnQueues::kLanes);
  }
}

TEST_P(EachKernel, ManyProbesOfAFilterEqualSingleOnes) {
  Random random(5);
  for (u64 round = 0; round < 4000; ++round) {
    const auto k = static_cast<i64>(random.between(1, kBasesPerLoad));
    const std::string letters = random.letters(random.between(k, 200));
    const Read read{letters.data(), letters.size()};
    ReadBatch batch;
    batch.assign({&read, 1}, Encoding::kAscii, k);
    std::vector<u64> words(random.between(1, 300));
    const KmerFilter filter(words, k, GetParam());
    const auto probe = [&](i64 at) { return filter.probe(batch.query(), batch.query_length(), at); };
    const i64 first = batch.pieces()[0].begin;
    const i64 last = batch.pieces()[0].end - k;
    for (i64 at = first; at <= last; at += static_cast<i64>(random.between(1, 3)))
      words[probe(at).word] |= probe(at).bits;

    KmerChoice kmers{batch.query(), batch.query_length(), static_cast<i64>(random.between(first, last)), 0};
    u64 expected = 0;
    for (i64 i = 0; i < 64 && kmers.origin + i <= last; ++i) {
      if (!random.one_in(1 + round % 7) && (kmers.chosen != 0 || (i < 63 && kmers.origin + i < last))) continue;
      kmers.chosen |= u64{1} << i;
      expected |= u64{filter.passes(probe(kmers.origin + i))} << i;
    }
    FetchQueue fetch;
    filter.prefetch_each(kmers, fetch);
    ASSERT_EQ(filter.test_each(kmers), expected) << "round " << round;
  }
}

TEST(RankIndex, CountsEqualABinarySearchOneAtATimeAndTogether) {
  for (u64 seed = 0; seed < case_count(200); ++seed) {
    Random random(seed);
    // The keys often crowd into a few buckets, and leave the others empty.
    const u64 universe = random.pick<u64>({1, 300, 100000, u64{1} << 40});
    const u64 spread = random.between(0, universe - 1) >> random.pick<u64>({0, 0, 4, 12});
    const u64 least = random.between(0, universe - 1 - spread);
    std::vector<u64> keys(random.between(0, 600));
    for (u64& key : keys) key = least + random.between(0, spread);
    std::ranges::sort(keys);
    IndexImage image;
    put_rank_index(image, Section::kPhiBuckets, keys, universe);
    const RankIndex index(image.sections(), Section::kPhiBuckets, universe);

    std::vector<u64> queries(random.between(0, RankIndex::kMostCounted));
    std::vector<u64> expected;
    for (u64& query : queries) {
      query = random.between(0, universe - 1);
      if (!keys.empty() && random.one_in(2)) query = std::max<u64>(random.pick(keys), 1) - random.between(0, 1);
      query = std::min(query, universe - 1);
      expected.push_back(std::ranges::upper_bound(keys, query) - keys.begin());
      ASSERT_EQ(index.count_through(query), expected.back()) << "seed " << seed;
    }
    std::vector<u64> counts(queries.size());
    index.count_through_each([&](u64 i) { return queries[i]; }, counts);
    ASSERT_EQ(counts, expected) << "seed " << seed;
  }
}

TEST(RunBlock, RanksEqualCountingItsRows) {
  Random random(4);
  for (u64 round = 0; round < 300; ++round) {
    RunBlock block{};
    std::vector<u32> letters;
    for (u32 run = 0; run < RunBlock::kRuns; ++run) {
      const auto letter = static_cast<u32>(random.between(0, 3));
      block.letters[run / 8] |= (letter & 1) << run % 8;
      block.letters[3 + run / 8] |= (letter >> 1) << run % 8;
      letters.insert(letters.end(), random.between(1, round % 2 == 0 ? 5 : 2700), letter);
      block.bounds[run + 1] = letters.size();
    }
    for (u64 trial = 0; trial < 20; ++trial) {
      const auto base = static_cast<u32>(random.between(0, 3));
      const auto first = static_cast<u32>(random.between(0, letters.size() - 1));
      const auto second = static_cast<u32>(random.between(first, letters.size()));
      const auto rank = [&](u32 offset) {
        return static_cast<u16>(std::count(letters.begin(), letters.begin() + offset, base));
      };
      ASSERT_EQ(block.rank_both(base, first, second), std::pair(rank(first), rank(second)));
      ASSERT_EQ(block.letter(block.run_at(first)), letters[first]);
      ASSERT_EQ(
          block.count(block.runs_below(base), first, second),
          std::count_if(letters.begin() + first, letters.begin() + second, [&](u32 letter) { return letter < base; }));
    }
  }
}

TEST_P(EachKernel, PackingEqualsItsPlainTwin) {
  Random random(3);
  for (u64 round = 0; round < 3000; ++round) {
    const Encoding encoding = round % 2 == 0 ? Encoding::kAscii : Encoding::kCodes;
    std::string letters =
        random.letters(random.between(1, 140), round % 2 == 0 ? "ACGTUacgtu" : std::string_view("\0\1\2\3", 4));
    if (random.one_in(2)) letters[random.between(0, letters.size() - 1)] = static_cast<char>(random.between(0, 255));
    std::vector<u64> plain(divide_up(letters.size(), kBasesPerWord));
    std::vector<u64> fast(plain.size());
    ASSERT_EQ(pack_kernel(GetParam())(bytes_of(letters), encoding, fast.data()),
              pack_kernel(Kernels::kPlain)(bytes_of(letters), encoding, plain.data()));
    ASSERT_EQ(fast, plain);
  }
}

TEST_P(EachKernel, ScanningEqualsItsPlainTwin) {
  Random random(1);
  for (u64 round = 0; round < 5000; ++round) {
    std::string text = random.letters(random.between(1, 140), "ACGTUNacgtun");
    text[random.between(0, text.size() - 1)] = static_cast<char>(round % 256);
    ASSERT_EQ(app::base_scanner(GetParam())(text), app::base_scanner(Kernels::kPlain)(text));
    ASSERT_EQ(app::is_printable(text), round % 256 >= '!' && round % 256 <= '~');
  }
}

TEST_P(EachKernel, LettersAreRespelledAsByTheirTables) {
  Random random(2);
  for (u64 round = 0; round < 4000; ++round) {
    std::string text = random.letters(random.between(1, 100), round % 3 == 0 ? "ACGTUNacgtunRYSWKMBDHVr" : "ACGTN");
    text[random.between(0, text.size() - 1)] = static_cast<char>(round % 256);
    std::string turned(text.size(), ' ');
    app::write_reversed(turned.data(), text, GetParam());
    ASSERT_EQ(turned, std::string(text.rbegin(), text.rend()));
    ASSERT_EQ(app::may_name_a_read(text), app::is_printable(text) && round % 256 != '@');
    std::string expected = text;
    app::reverse_complement(expected);
    app::put_in_capitals(text, GetParam());
    app::write_other_strand(turned.data(), text, GetParam());
    ASSERT_EQ(turned, expected);
    app::reverse_complement(expected);
    ASSERT_EQ(text, expected);
  }
  for (u64 round = 0; round < 500; ++round) {
    const std::string qualities = random.letters(random.between(0, 130), "!#/01FJ~");
    ASSERT_EQ(app::sum_of_good_qualities(qualities, GetParam()),
              app::sum_of_good_qualities(qualities, Kernels::kPlain));
  }
  EXPECT_EQ(app::sum_of_good_qualities("!/0I", GetParam()), 15 + 40);
  std::string text = "ACGTUacgtuN-xRy=";
  app::put_in_capitals(text, GetParam());
  EXPECT_EQ(text, "ACGTTACGTTNNNRYN");
}

TEST_P(EachKernel, MinimizersEqualTheirPlainTwins) {
  Random random(6);
  const PackedVector slots(1000, 40);
  for (u64 round = 0; round < 5000; ++round) {
    const std::string letters = random.letters(kBasesPerWord, round % 4 == 0 ? "AT" : "ACGT");
    ReadBatch batch;
    const Read read{letters.data(), letters.size()};
    batch.assign({&read, 1}, Encoding::kAscii, 1);
    Parameters parameters;
    parameters.minimizer_k = random.between(1, MinimizerTable::kLargestK) | 1;
    const auto found_by = [&](Kernels kernels) {
      const Minimizer found = MinimizerTable(slots.view(), parameters, kernels).minimizer(batch.query(), 0);
      return std::tuple{found.start, found.slot, found.fingerprint, found.flipped};
    };
    ASSERT_EQ(found_by(GetParam()), found_by(Kernels::kPlain)) << letters;
  }
}

TEST(Numbers, AreWrittenAsTheStandardLibraryDoes) {
  Random random(7);
  for (u64 round = 0; round < 20000; ++round) {
    u64 number = 1;
    for (u64 digits = random.between(0, 19); digits > 0; --digits) number *= 10;
    number = random.one_in(2) ? number - random.between(0, 1) : random.between(0, number);
    const auto negative = static_cast<i64>(0 - number);
    app::ByteBuffer text;
    text << number << ' ' << negative;
    ASSERT_EQ(text.view(), std::to_string(number) + " " + std::to_string(negative));
  }
}

INSTANTIATE_TEST_SUITE_P(Kernels, EachKernel,
                         testing::Values(Kernels::kPlain, Kernels::kPortable, Kernels::kAvx2, Kernels::kAvx512),
                         [](const auto& run) { return std::string(name_of(run.param)); });

}  // namespace
}  // namespace tseed::test
