#include <gtest/gtest.h>

#include "core/places/toeholds.hpp"
#include "core/search/plain_search.hpp"
#include "tests/unit/built_index.hpp"

namespace tseed::test {
namespace {

TEST(Search, SmemsEqualBruteForceWithAndWithoutTunnels) {
  SearchCounters tunnelled;
  u64 plain_steps = 0;
  for (u64 seed = 0; seed < case_count(150); ++seed) {
    Case test(seed);
    SearchOptions options;
    options.min_length = test.random.pick<i64>({1, 5, 12, 19, 31, 70});
    options.min_count = test.random.pick<u64>({1, 1, 1, 2, 5});
    for (const bool tunnels : {true, false}) {
      options.tunnels = tunnels;
      const Results& found = test.built.search(test.reads, options);
      for (u64 i = 0; i < test.reads.size(); ++i) {
        ASSERT_EQ(stretches_of(found.seeds[i]), test.oracle.smems(test.reads[i], options.min_length, options.min_count))
            << "seed " << seed << ", read " << i << ", tunnels " << tunnels;
      }
      ASSERT_TRUE(tunnels || found.counters.jumps == 0);
      (tunnels ? tunnelled.steps : plain_steps) += found.counters.steps;
      tunnelled.jumps += found.counters.jumps;
      tunnelled.landings += found.counters.landings;
    }
  }
  EXPECT_GT(tunnelled.jumps, 0U);
  EXPECT_GT(tunnelled.landings, 0U);
  EXPECT_LT(tunnelled.steps, plain_steps);
}

TEST(Search, PlainTwinEqualsBruteForceAndTheLanes) {
  u64 entered = 0;
  for (u64 seed = 0; seed < case_count(30); ++seed) {
    Case test(seed);
    const Index& index = test.built.index();
    const Stepper stepper(index.runs, index.samples);
    const SearchOptions options{
        .min_length = test.random.pick<i64>({1, 8, 19}), .min_count = 1 + seed % 3, .max_positions = 2};
    BatchSearch lanes;
    for (const std::string& read : test.reads) {
      ReadBatch batch;
      const Read view{read.data(), read.size()};
      batch.assign({&view, 1}, Encoding::kAscii, options.min_length);
      const auto search = [&](i64 limit, i64 end) {
        return search_backward(index, batch.query(), limit, end, options.min_count);
      };
      std::vector<Stretch> found;
      std::vector<Stepper::State> states;
      for (const ReadBatch::Piece& piece : batch.pieces()) {
        find_smems(search, batch.query_length(), {piece.begin, piece.end}, options.min_length,
                   [&](Range smem, const Stepper::State& state) {
                     found.push_back({static_cast<u64>(smem.begin), static_cast<u64>(smem.end), state.rows.size()});
                     states.push_back(state);
                     entered += entrance_holding(index, state) ? 1 : 0;
                   });
      }
      ASSERT_EQ(found, test.oracle.smems(read, options.min_length, options.min_count))
          << "seed " << seed << ", read " << read;

      std::vector<Match> matches;
      lanes.run(index, options, batch, batch.pieces(), matches);
      resolve_toeholds(index, batch.query(), matches);
      ASSERT_EQ(matches.size(), states.size()) << "seed " << seed;
      for (u64 i = 0; i < matches.size(); ++i) {
        ASSERT_TRUE(!matches[i].has_rows || matches[i].rows == states[i].rows) << "seed " << seed;
        ASSERT_EQ(matches[i].top, stepper.top_position(states[i])) << "seed " << seed;
      }
    }
  }
  EXPECT_GT(entered, 0U);
}

/// A search for each suffix of a read stops after another step or jump of the same walk, and gives its interval.
TEST(Search, IntervalIsRightAfterEveryStepAndJump) {
  u64 jumps = 0;
  for (u64 seed = 0; seed < case_count(100); ++seed) {
    Case test(seed);
    std::vector<std::string> patterns;
    for (const std::string& read : std::span(test.reads).first(20)) {
      for (u64 start = 0; start <= read.size(); ++start) patterns.push_back(read.substr(start));
    }
    const SearchOptions options{.task = Task::kLongestSuffix, .min_length = 1, .min_count = 1 + seed % 5 / 4};
    const Results& found = test.built.search(patterns, options);
    for (u64 i = 0; i < patterns.size(); ++i) {
      const std::vector<Stretch> expected = test.oracle.longest_suffix(patterns[i], options.min_count);
      ASSERT_EQ(stretches_of(found.seeds[i]), expected) << "seed " << seed << ", pattern " << patterns[i];
      if (expected.empty()) continue;
      ASSERT_EQ(found.rows[found.seeds.starts[i]], test.oracle.first_row(patterns[i].substr(expected[0].start)))
          << "seed " << seed << ", pattern " << patterns[i];
    }
    jumps += found.counters.jumps;
  }
  EXPECT_GT(jumps, 0U);
}

TEST(Search, KmersEqualBruteForce) {
  for (u64 seed = 0; seed < case_count(60); ++seed) {
    Case test(seed);
    const SearchOptions options{.task = Task::kKmers,
                                .min_length = test.random.pick<i64>({1, 4, 15, 31, 32, 33, 100}),
                                .min_count = test.random.pick<u64>({1, 1, 3}),
                                .kmer_step = test.random.pick<i64>({1, 1, 2, 7, 40})};
    const Results& found = test.built.search(test.reads, options);
    for (u64 i = 0; i < test.reads.size(); ++i) {
      ASSERT_EQ(stretches_of(found.seeds[i]),
                test.oracle.kmers(test.reads[i], options.min_length, options.kmer_step, options.min_count))
          << "seed " << seed << ", read " << i;
    }
  }
}

TEST(Search, EveryTunnelLengthJumpsThroughAReferenceAlone) {
  Random random(1);
  const Pangenome pangenome = {{"ref", random.letters(3000), true}};
  const std::vector<std::string> reads = {pangenome[0].bases.substr(500, 2000)};
  for (u64 length = 1; length <= Tunnels::kLongest; ++length) {
    BuildOptions papers;
    papers.tunnel_length = papers.depth = length;
    papers.stride = papers.copies = 1;
    BuiltIndex built(pangenome, papers);
    const Results& found = built.search(reads, {});
    EXPECT_EQ(stretches_of(found.seeds[0]), (std::vector<Stretch>{{0, 2000, 1}}));
    EXPECT_GE(found.counters.jumps, 1800 / length) << "length " << length;
  }
}

TEST(Search, EntersATunnelAgainAfterEachVariant) {
  Random random(2);
  Pangenome pangenome = {{"ref", random.letters(20000), true}};
  pangenome.push_back({"hap", mutated(random, pangenome[0].bases, 500), false});
  BuiltIndex built(pangenome, {});
  const Results& found = built.search({pangenome[1].bases}, {});
  EXPECT_EQ(stretches_of(found.seeds[0]), (std::vector<Stretch>{{0, pangenome[1].bases.size(), 1}}));
  EXPECT_LT(found.counters.steps, 2000U);
}

TEST(Search, ALongMatchFindsTheTunnelsAfterNoisyReads) {
  Random random(6);
  const Pangenome pangenome = {{"ref", random.letters(20000), true}};
  // No landing can succeed at the start of this read's long match, which is a haplotype's.
  const std::string novel = random.letters(60) + pangenome[0].bases;
  BuiltIndex with_novel({pangenome[0], {"hap", novel, false}}, {});
  constexpr u64 kEnoughForEveryLane = 200;
  with_novel.search(std::vector(kEnoughForEveryLane, mutated(random, pangenome[0].bases.substr(0, 2000), 15)), {});
  const Results& found = with_novel.search({novel}, {});
  EXPECT_EQ(stretches_of(found.seeds[0]), (std::vector<Stretch>{{0, novel.size(), 1}}));
  EXPECT_LT(found.counters.steps, 3000U);
}

/// The rows fill several spans of the run table, and few reads are long enough to be shared among idle lanes.
TEST(Search, LongReadsOnALargerIndexEqualBruteForce) {
  for (u64 seed = 0; seed < case_count(30) / 10 + 1; ++seed) {
    Random random(seed);
    Pangenome pangenome = {{"ref", random.letters(20000) + std::string(300, 'A') + random.letters(20000), true}};
    for (const char* name : {"a", "b", "c"})
      pangenome.push_back({name, mutated(random, random.pick(pangenome).bases, 200)});
    const BruteForce oracle(pangenome);
    BuiltIndex built(pangenome, {});
    const std::vector<std::string> reads = {mutated(random, pangenome[3].bases, 400),
                                            mutated(random, pangenome[1].bases, 15),
                                            reverse_complemented(mutated(random, pangenome[2].bases, 3000))};
    const Results& found = built.search(reads, {});
    for (u64 i = 0; i < reads.size(); ++i)
      ASSERT_EQ(stretches_of(found.seeds[i]), oracle.smems(reads[i], 19, 1)) << "seed " << seed;
  }
}

TEST(Search, GapsCutALongReadWhereverTheyLie) {
  Random random(7);
  const Pangenome pangenome = {{"ref", random.letters(20000), true}};
  BuiltIndex built(pangenome, {});
  std::string read = pangenome[0].bases;
  // Around multiples of the 4,096 letters that are packed at a time.
  for (const auto& [start, length] : {std::pair{4095, 1}, {8192, 1}, {12280, 20}})
    read.replace(start, length, length, 'N');
  EXPECT_EQ(stretches_of(built.search({read}, {}).seeds[0]),
            (std::vector<Stretch>{{0, 4095, 1}, {4096, 8192, 1}, {8193, 12280, 1}, {12300, 20000, 1}}));
}

TEST(Search, ATandemRepeatLongerThanTheIndexsTakesStepsThatFollowItsLength) {
  for (u64 seed = 0; seed < case_count(20); ++seed) {
    Random random(seed);
    const std::string unit = random.letters(random.pick<u64>({1, 2, 7, 60}));
    std::string array;
    while (array.size() < 3000) array += unit;
    const Pangenome pangenome = {
        {"ref", random.letters(300) + array.substr(0, random.between(200, 500)) + random.letters(300), true}};
    BuiltIndex built(pangenome, random_options(random));
    const std::string read = pangenome[0].bases.substr(200, 100) + array + random.letters(50);
    ASSERT_EQ(stretches_of(built.search({read}, {}).seeds[0]), BruteForce(pangenome).smems(read, 19, 1))
        << "seed " << seed;
    while (array.size() < 300000) array += unit;
    const Results& found = built.search({array}, {});
    EXPECT_LT(found.counters.steps + found.counters.jumps, 2 * array.size()) << "seed " << seed;
  }
}

}  // namespace
}  // namespace tseed::test
