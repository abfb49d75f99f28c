#include <gtest/gtest.h>

#include <set>

#include "core/places/sole_locus.hpp"
#include "tests/unit/built_index.hpp"

namespace tseed::test {
namespace {

/// Calls check(the seed's number, its bases).
template <class Check>
void for_each_seed(const std::vector<std::string>& reads, const Results& found, Check check) {
  for (u64 read = 0; read < reads.size(); ++read) {
    for (const Seed& seed : found.seeds[read]) {
      check(&seed - found.seeds.items.data(), reads[read].substr(seed.start, seed.end - seed.start));
      if (testing::Test::HasFailure()) return;
    }
  }
}

SearchOptions random_query(Random& random) {
  SearchOptions options;
  options.task = random.pick<Task>({Task::kSmems, Task::kSmems, Task::kSmems, Task::kKmers, Task::kLongestSuffix});
  options.min_length = options.task == Task::kLongestSuffix ? 1 : random.pick<i64>({8, 19, 31});
  options.kmer_step = options.task == Task::kKmers ? 9 : 1;
  options.min_count = random.pick<u64>({1, 1, 1, 2});
  return options;
}

std::vector<Occurrence> exact_loci(std::span<const Place> loci) {
  std::vector<Place> exact;
  std::copy_if(loci.begin(), loci.end(), std::back_inserter(exact), [](const Place& place) { return place.exact; });
  return occurrences_of(exact);
}

TEST(Places, PositionsAndGenomesEqualBruteForce) {
  u64 jumps = 0;
  for (u64 seed = 0; seed < case_count(100) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Case test(seed, 80);
    const auto references = static_cast<u32>(test.built.index().parameters.reference_sequences);
    SearchOptions options = random_query(test.random);
    for (const u64 most : {1, 3, 1000000}) {
      options.max_positions = most;
      options.genomes = most == 3;
      options.tunnels = false;
      const std::vector<Occurrence> without_tunnels =
          occurrences_of(test.built.search(test.reads, options).positions.items);
      options.tunnels = true;
      const Results& found = test.built.search(test.reads, options);
      EXPECT_EQ(occurrences_of(found.positions.items), without_tunnels);
      jumps += found.counters.jumps;
      for_each_seed(test.reads, found, [&](u64 number, const std::string& bases) {
        const std::vector<Occurrence> all = test.oracle.occurrences(bases);
        const std::vector<Occurrence> listed = occurrences_of(found.positions[number]);
        EXPECT_EQ(listed.size(), std::min<u64>(most, all.size()));
        EXPECT_TRUE(std::includes(all.begin(), all.end(), listed.begin(), listed.end())) << bases;
        if (!options.genomes) return;
        std::set<u32> genomes;
        for (const Occurrence& place : all) genomes.insert(std::max<u32>(place.sequence + 1, references) - references);
        EXPECT_EQ(std::vector(found.genomes[number].begin(), found.genomes[number].end()),
                  std::vector(genomes.begin(), genomes.end()));
      });
    }
  }
  EXPECT_GT(jumps, 0U);
}

TEST(Places, ExactLociAreTheOccurrencesInTheReference) {
  for (u64 seed = 0; seed < case_count(100) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Case test(seed, 80);
    SearchOptions options = random_query(test.random);
    options.loci = true;
    for (const u64 most : {2, 1000000}) {
      options.max_loci = most;
      options.tunnels = false;
      const std::vector<Occurrence> without_tunnels = occurrences_of(test.built.search(test.reads, options).loci.items);
      options.tunnels = true;
      const Results& found = test.built.search(test.reads, options);
      EXPECT_EQ(occurrences_of(found.loci.items), without_tunnels);
      for_each_seed(test.reads, found, [&](u64 number, const std::string& bases) {
        const std::vector<Occurrence> all = test.oracle.in_reference(bases);
        const std::vector<Occurrence> listed = exact_loci(found.loci[number]);
        if ((found.seeds.items[number].flags & Seed::kLociCapped) == 0) {
          EXPECT_EQ(listed, all) << bases;
        } else {
          EXPECT_EQ(found.loci[number].size(), most);
          EXPECT_TRUE(std::includes(all.begin(), all.end(), listed.begin(), listed.end())) << bases;
        }
      });
    }
  }
}

/// The haplotype has only substitutions and one insertion, so each of its bases has a known place on the reference.
TEST(Places, InferredLociAreTrueAndNovelSequenceHasNone) {
  constexpr u64 kLength = 100;
  for (u64 seed = 0; seed < case_count(20); ++seed) {
    Random random(seed);
    const std::string reference = random.letters(6000);
    std::string varied = reference;
    for (u64 at = random.between(0, 60); at < varied.size(); at += random.between(40, 90)) {
      varied[at] = varied[at] == 'A' ? 'C' : 'A';
    }
    const std::string novel = random.letters(500);
    const std::string haplotype =
        varied.substr(0, 2000) + novel + reverse_complemented(varied.substr(2000, 2000)) + varied.substr(4000);
    BuiltIndex built({{"ref", reference, true}, {"hap", seed % 2 == 0 ? haplotype : reverse_complemented(haplotype)}},
                     random_options(random));
    const SearchOptions options{.loci = true};
    for (u64 round = 0; round < 60; ++round) {
      const u64 start = 2000 * random.between(0, 2) + random.between(0, 2000 - kLength);
      const bool reverse = random.one_in(2);
      const std::string read = varied.substr(start, kLength);
      const Results& found = built.search({reverse ? reverse_complemented(read) : read}, options);
      ASSERT_EQ(occurrences_of(found.loci.items), (std::vector<Occurrence>{{0, start, reverse}})) << "seed " << seed;
      ASSERT_FALSE(found.loci.items[0].exact);
    }
    const Results& found = built.search({novel.substr(random.between(0, 400), kLength)}, options);
    ASSERT_EQ(found.seeds.items.size(), 1U);
    EXPECT_TRUE(found.loci.items.empty());
  }
}

TEST(Places, ASeedThatOnlyStartsInARepeatNeedsNoToehold) {
  Random random(1);
  const std::string repeat = random.letters(60);
  const std::string reference = random.letters(1000) + repeat + random.letters(1000) + repeat + random.letters(1000);
  const BuiltIndex built({{"ref", reference, true}, {"hap", reference + "A"}}, {});
  // The search is of the read's reverse complement, so its match starts with the read's last bases.
  const std::vector<std::string> reads{reference.substr(900, 150), reference.substr(1005, 50)};
  ReadBatch batch;
  batch.assign(views_of(reads), Encoding::kAscii, 19);
  std::vector<Match> matches;
  BatchSearch().run(built.index(), {.loci = true}, batch, batch.pieces(), matches);
  ASSERT_EQ(matches.size(), 2U);
  ASSERT_TRUE(matches[0].may_have_several_loci());
  take_sole_loci(built.index(), batch.query(), matches);
  ASSERT_TRUE(matches[0].has_top());
  const Place place = built.index().catalog.place(matches[0].top, 150);
  EXPECT_EQ(std::tuple(place.sequence, place.offset, place.reverse), std::tuple(0U, 900U, true));
  EXPECT_FALSE(matches[1].has_top());
}

/// On a reference alone, a stretch's loci are its occurrences.
TEST(Reseeding, EqualsBruteForceOnAReferenceAlone) {
  u64 reseeds = 0;
  for (u64 seed = 0; seed < case_count(60); ++seed) {
    Random random(seed);
    Pangenome pangenome = random_pangenome(random);
    std::erase_if(pangenome, [](const Sequence& sequence) { return !sequence.is_reference; });
    const BruteForce oracle(pangenome);
    BuiltIndex built(pangenome, random_options(random));
    const std::vector<std::string> reads = random_reads(random, pangenome, 60);
    const SearchOptions options{.min_length = random.pick<i64>({12, 19, 25}), .reseed = true};
    const Results& found = built.search(reads, options);
    for (u64 i = 0; i < reads.size(); ++i) {
      std::set<Stretch> expected;
      for (const Stretch& smem : oracle.smems(reads[i], options.min_length, 1)) {
        expected.insert(smem);
        const u64 length = smem.end - smem.start;
        if (length < static_cast<u64>(options.reseed_length) || smem.count > options.reseed_loci) continue;
        for (const Stretch& inner :
             oracle.smems(reads[i].substr(smem.start, length), options.min_length, smem.count + 1)) {
          expected.insert({smem.start + inner.start, smem.start + inner.end, inner.count});
          ++reseeds;
        }
      }
      std::vector<Stretch> listed = stretches_of(found.seeds[i]);
      std::sort(listed.begin(), listed.end());
      ASSERT_EQ(listed, std::vector(expected.begin(), expected.end())) << "seed " << seed << ", read " << i;
    }
  }
  EXPECT_GT(reseeds, 0U);
}

TEST(Reseeding, EqualsItsPlainTwinOnAPangenome) {
  u64 reseeds = 0;
  for (u64 seed = 0; seed < case_count(100); ++seed) {
    Case test(seed);
    SearchOptions options{
        .min_length = test.random.pick<i64>({19, 25}), .tunnels = false, .loci = true, .reseed = true};
    const Results plain = test.built.search(test.reads, options);
    options.tunnels = true;
    const Results& found = test.built.search(test.reads, options);
    ASSERT_EQ(stretches_of(found.seeds.items), stretches_of(plain.seeds.items)) << "seed " << seed;
    ASSERT_EQ(occurrences_of(found.loci.items), occurrences_of(plain.loci.items)) << "seed " << seed;
    for (const Seed& one : found.seeds.items) reseeds += one.flags & Seed::kReseeded;
  }
  EXPECT_GT(reseeds, 0U);
}

TEST(Reseeding, CountsLociAndNotHaplotypes) {
  Random random(1);
  const std::string shared = random.letters(40);
  const std::string reference =
      random.letters(500) + "A" + shared + "A" + random.letters(500) + "C" + shared + "C" + random.letters(500);
  Pangenome pangenome = {{"ref", reference, true}};
  for (u64 i = 0; i < 64; ++i) {
    pangenome.push_back({"hap" + std::to_string(i), reference});
    char& letter = pangenome.back().bases[100 + 3 * i];
    letter = letter == 'A' ? 'C' : 'A';
  }
  BuiltIndex built(pangenome, {});
  const Results& found =
      built.search({reference.substr(120, 150), reference.substr(450, 150)}, {.loci = true, .reseed = true});
  EXPECT_EQ(found.seeds[0].size(), 1U);
  ASSERT_EQ(stretches_of(found.seeds[1]), (std::vector<Stretch>{{0, 150, 65}, {51, 91, 130}}));
  EXPECT_EQ(found.seeds[1][1].flags, Seed::kReseeded);
  EXPECT_EQ(occurrences_of(found.loci[2]), (std::vector<Occurrence>{{0, 501, false}, {0, 1043, false}}));
}

}  // namespace
}  // namespace tseed::test
