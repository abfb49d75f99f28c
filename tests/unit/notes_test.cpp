// The reference's notes, and the ways that they cut short.

#include <gtest/gtest.h>

#include "tests/unit/aligned_reads.hpp"

namespace tseed::test {
namespace {

/// Close copies and tandem repeats, in haplotypes with indels and gene conversions, some of them reversed.
Pangenome treacherous_pangenome(Random& random) {
  const std::string unit = random.letters(500);
  std::string reference = random.letters(4000);
  std::vector<u64> copies;
  for (u64 count = random.between(2, 4); count > 0; --count) {
    copies.push_back(reference.size());
    reference += mutated(random, unit, random.pick<u64>({15, 40, 200})) + random.letters(random.between(0, 3000));
    const std::string period = random.letters(random.between(2, 60));
    for (u64 periods = random.between(2, 8); periods > 0; --periods) reference += mutated(random, period, 40);
    reference += random.letters(2000);
  }
  Pangenome pangenome{{"ref", reference, true}};
  for (u64 count = random.between(0, 5); count > 0; --count) {
    std::string bases = reference;
    if (random.one_in(2))
      bases.replace(random.pick(copies) + 100, 250, reference.substr(random.pick(copies) + 100, 250));
    bases = mutated(random, bases, 600);
    pangenome.push_back({"h" + std::to_string(count), random.one_in(3) ? reverse_complemented(bases) : bases});
  }
  return pangenome;
}

Index without_notes(Index index) {
  index.notes = {};
  return index;
}

TEST(Notes, TheDirectWayGivesTheRecordsOfTheGeneralWay) {
  WayCounts ways;
  for (u64 seed = 0; seed < case_count(40); ++seed) {
    Random random(seed);
    const Pangenome pangenome = treacherous_pangenome(random);
    const BuiltIndex built(pangenome, {});
    const Index plain = without_notes(built.index());
    std::vector<TestRead> reads;
    for (u64 count = 0; count < 400; ++count) {
      const std::string& genome = random.pick(pangenome).bases;
      add_pair(random,
               mutated(random, genome.substr(random.between(0, genome.size() - 500), random.between(350, 450)), 500),
               random.pick<u64>({100, 150, 250}), reads);
      reads[reads.size() - 2].is_first_mate = !random.one_in(4);
    }
    Aligning direct(built.index(), {});
    Aligning general(plain, {});
    const RecordResults& found = align_reads(direct, reads);
    const RecordResults& expected = align_reads(general, reads);
    ASSERT_EQ(general.aligner().ways().direct, 0U);
    ways = {ways.direct + direct.aligner().ways().direct, ways.searched + direct.aligner().ways().searched};
    ASSERT_EQ(found.records.starts, expected.records.starts) << "seed " << seed;
    const auto essence = [](const Record& one) {
      return std::tuple(one.start, one.flags, cigar_of(one), int{one.mapq});
    };
    for (u64 i = 0; i < found.records.items.size(); ++i)
      ASSERT_EQ(essence(found.records.items[i]), essence(expected.records.items[i])) << "seed " << seed << ", " << i;
  }
  EXPECT_GT(2 * ways.direct, ways.searched);
}

std::vector<std::string> short_reads(Random& random, const Pangenome& pangenome, u64 count) {
  std::vector<std::string> reads;
  while (reads.size() < count) {
    const std::string& genome = random.pick(pangenome).bases;
    const std::string read = mutated(
        random, genome.substr(random.between(0, genome.size() - 24), random.pick<u64>({24, 50, 100, 150, 400})), 120);
    reads.push_back(random.one_in(2) ? read : reverse_complemented(read));
  }
  return reads;
}

TEST(Notes, TheDirectWayGivesTheChainsOfTheGeneralWay) {
  u64 direct = 0;
  for (u64 seed = 0; seed < case_count(25); ++seed) {
    Random random(seed);
    const Pangenome pangenome = treacherous_pangenome(random);
    BuiltIndex built(pangenome, {});
    const std::vector<std::string> reads = short_reads(random, pangenome, 400);
    const ChainOptions options{.min_length = random.pick<i64>({12, 19, 19, 31}),
                               .min_score = random.pick<i64>({1, 25, 148})};
    const Index plain = without_notes(built.index());
    Workspace general(plain);
    const ChainResults& expected = general.chaining().chain(views_of(reads), options);
    const ChainResults& found = built.chain(reads, options);
    direct += built.aligner().ways().direct;
    ASSERT_EQ(found.chains.starts, expected.chains.starts) << "seed " << seed;
    ASSERT_EQ(found.anchors.starts, expected.anchors.starts) << "seed " << seed;
    const auto essence = [](const Chain& one) {
      return std::tuple(one.start, one.end, one.read_start, one.read_end, one.score, one.rival_score, int{one.flags},
                        int{one.mapq});
    };
    for (u64 i = 0; i < found.chains.items.size(); ++i)
      ASSERT_EQ(essence(found.chains.items[i]), essence(expected.chains.items[i])) << "seed " << seed << ", " << i;
  }
  EXPECT_GT(direct, 0U);
}

/// Some haplotypes are cut into contigs, or have an N.
Pangenome in_pieces(Random& random, Pangenome pangenome) {
  for (u64 i = pangenome.size(); i-- > 0;) {
    std::string& bases = pangenome[i].bases;
    if (random.one_in(3)) bases[random.between(0, bases.size() - 1)] = 'N';
    if (i == 0 || random.one_in(2)) continue;
    const u64 cut = random.between(100, bases.size() - 200);
    Sequence rest{pangenome[i].name + "-rest", bases.substr(cut + random.between(0, 100) - 50)};
    bases.resize(cut);
    pangenome.push_back(std::move(rest));
  }
  return pangenome;
}

TEST(Notes, SeedsThatAreCountedFromThemEqualBruteForce) {
  std::array<u64, 2> steps{};
  for (u64 seed = 0; seed < case_count(25); ++seed) {
    Random random(seed);
    const Pangenome pangenome = in_pieces(random, treacherous_pangenome(random));
    BuildOptions for_size;
    for_size.favour = Favour::kSize;
    BuiltIndex built(pangenome, for_size);
    const BruteForce oracle(pangenome);
    const std::vector<std::string> reads = short_reads(random, pangenome, 600);
    const SearchOptions options{
        .min_count = random.pick<u64>({1, 1, 3}), .max_positions = seed % 2, .loci = seed % 3 == 0};
    const Index plain = without_notes(built.index());
    Workspace stepping(plain);
    const Results& expected = stepping.search(views_of(reads), options);
    const Results& found = built.search(reads, options);
    for (u64 i = 0; i < reads.size(); ++i)
      ASSERT_EQ(stretches_of(found.seeds[i]), oracle.smems(reads[i], 19, options.min_count))
          << "seed " << seed << ", " << reads[i];
    ASSERT_EQ(occurrences_of(found.positions.items), occurrences_of(expected.positions.items)) << "seed " << seed;
    ASSERT_EQ(occurrences_of(found.loci.items), occurrences_of(expected.loci.items)) << "seed " << seed;
    steps = {steps[0] + found.counters.steps, steps[1] + expected.counters.steps};
  }
  EXPECT_LT(10 * steps[0], 9 * steps[1]);
}

TEST(Notes, EachPhraseHasOneLocusAndEachLoneTileNoCopyNearby) {
  u64 phrases = 0;
  for (u64 seed = 0; seed < case_count(12); ++seed) {
    Random random(seed);
    const Pangenome pangenome = treacherous_pangenome(random);
    const BuiltIndex built(pangenome, random_options(random));
    const Index& index = built.index();
    const BruteForce oracle(pangenome);
    const std::string& reference = pangenome[0].bases;
    std::vector<i64> starts{1};
    for (const Sequence& sequence : pangenome) starts.push_back(starts.back() + std::ssize(sequence.bases) + 1);
    for (Range left{1, starts[1] - 1}; const std::optional<Range> phrase = index.notes.first_phrase(left); ++phrases) {
      left.begin = phrase->begin + 1;
      for (const Occurrence& place : oracle.occurrences(reference.substr(phrase->begin - 1, phrase->length()))) {
        const TextPos position{starts[place.sequence] + place.offset};
        bool has_a_base_there = false;
        for (i64 i = 0; i < phrase->length(); ++i) {
          const i64 own =
              place.reverse ? mirror<i64>(phrase->end - 1 - i, 1, index.catalog.reference_length()) : phrase->begin + i;
          const ReferenceMap::Stretch stretch = index.map.stretch_from(position + i);
          has_a_base_there |= stretch.is_sure && stretch.target == own;
        }
        ASSERT_TRUE(has_a_base_there) << "seed " << seed << ", " << phrase->begin << " at " << place;
      }
    }
    index.notes.for_each_lone_tile({1, starts[1] - 1}, [&](Range tile) {
      const auto is_near = [&](const Occurrence& place) {
        return std::abs(static_cast<i64>(place.offset) + 1 - tile.begin) <= NoteBlock::kNearby;
      };
      std::vector<Occurrence> near = oracle.in_reference(reference.substr(tile.begin - 1, tile.length()));
      std::erase_if(near, [&](const Occurrence& place) {
        return !is_near(place) || place.offset + 1 == static_cast<u64>(tile.begin);
      });
      EXPECT_TRUE(near.empty()) << "seed " << seed << ", " << tile.begin;
      return near.empty();
    });
  }
  EXPECT_GT(phrases, 0U);
}

}  // namespace
}  // namespace tseed::test
