#include <gtest/gtest.h>

#include <map>
#include <sstream>

#include "tests/unit/aligned_reads.hpp"

namespace tseed::test {
namespace {

/// All that is said of one read. The bound on the loci that were not listed follows how the index cut its phrases.
std::string spelled(const ChainResults& found, u64 read, bool with_bound = true) {
  std::ostringstream text;
  for (u64 number = found.chains.starts[read]; number < found.chains.starts[read + 1]; ++number) {
    const Chain& chain = found.chains.items[number];
    for (const i64 field : std::initializer_list<i64>{
             chain.sequence, chain.reverse, chain.score, chain.rival_score, chain.part, chain.flags, chain.mapq,
             chain.mapq_alone, chain.matches, chain.read_start, chain.read_end, static_cast<i64>(chain.columns)}) {
      text << field << ' ';
    }
    const Odds& odds = found.odds[number];
    for (const float term : {odds.rarity, odds.per_point, odds.unknown, odds.off_reference}) text << term << ' ';
    if (with_bound) text << odds.unlisted << ' ' << odds.best_unlisted << ' ';
    text << odds.evidence << ' ' << odds.known_gain << ' ' << odds.off_reference_seeds << ' ';
    for (const Anchor& anchor : found.anchors[number])
      text << anchor.offset << ':' << anchor.read_start << '+' << anchor.length << ' ';
  }
  for (const Occurrence& place : occurrences_of(found.haplotype_places[read])) text << place;
  return text.str();
}

void expect_sound(const Chain& chain, std::span<const Anchor> anchors, const std::string& given,
                  const Pangenome& pangenome) {
  ASSERT_TRUE(pangenome[chain.sequence].is_reference);
  ASSERT_FALSE(anchors.empty());
  const std::string read = chain.reverse != 0 ? reverse_complemented(given) : given;
  u64 read_end = 0;
  u64 end = 0;
  u64 anchored = 0;
  for (const Anchor& anchor : anchors) {
    ASSERT_TRUE(anchor.length > 0 && anchor.read_start >= read_end && anchor.offset >= end);
    const std::string bases = read.substr(anchor.read_start, anchor.length);
    ASSERT_EQ(bases, pangenome[chain.sequence].bases.substr(anchor.offset, anchor.length));
    ASSERT_EQ(bases.find('N'), std::string::npos);
    read_end = anchor.read_start + anchor.length;
    end = anchor.offset + anchor.length;
    anchored += anchor.length;
  }
  EXPECT_EQ(std::pair(chain.start, chain.end), std::pair(anchors[0].offset, end));
  EXPECT_EQ(chain.read_start, chain.reverse != 0 ? read.size() - read_end : anchors[0].read_start);
  EXPECT_EQ(chain.read_end - chain.read_start, read_end - anchors[0].read_start);
  EXPECT_TRUE(anchored <= chain.matches && chain.matches <= chain.read_end - chain.read_start);
  EXPECT_GE(chain.columns, std::max<u64>(chain.end - chain.start, chain.read_end - chain.read_start));
  EXPECT_LE(chain.score, std::ssize(read));
  EXPECT_LE(chain.mapq, chain.flags == 0 ? std::min<u8>(chain.mapq_alone, 60) : 0);
}

TEST(Chains, EveryAnchorSpellsTheReference) {
  u64 gaps = 0;
  u64 rivals = 0;
  for (u64 seed = 0; seed < case_count(120) && !HasFailure(); ++seed) {
    Case test(seed);
    const ChainResults& found = test.built.chain(test.reads, {.min_length = test.random.pick<i64>({8, 19, 31})});
    for (u64 read = 0; read < test.reads.size(); ++read) {
      SCOPED_TRACE("seed " + std::to_string(seed) + ", read " + std::to_string(read));
      const std::span<const Chain> chains = found.chains[read];
      for (const Chain& chain : chains) {
        const std::span<const Anchor> anchors = found.anchors[&chain - found.chains.items.data()];
        expect_sound(chain, anchors, test.reads[read], test.pangenome);
        const bool is_rival = (chain.flags & Chain::kRival) != 0;
        EXPECT_EQ(&chains[chain.part] != &chain, is_rival);
        EXPECT_LE(chain.score, is_rival ? chains[chain.part].rival_score : chains[0].score);
        gaps += anchors.size() - 1;
        rivals += is_rival ? 1 : 0;
      }
    }
  }
  EXPECT_GT(gaps, 0U);
  EXPECT_GT(rivals, 0U);
}

TEST(Chains, DependOnNeitherTheBatchNorTheTunnels) {
  for (u64 seed = 0; seed < case_count(60); ++seed) {
    Case test(seed, 60);
    const ChainResults together = test.built.chain(test.reads, {});
    const ChainResults stepped = test.built.chain(test.reads, {.tunnels = false});
    // Only these change which phrases are searched, and which loci of a common repeat are tried.
    BuildOptions options = random_options(test.random);
    options.favour = test.options.favour;
    options.context_length = test.options.context_length;
    options.break_gap = test.options.break_gap;
    options.crowded_phrase = test.options.crowded_phrase;
    options.phrase_spacing = options.crowded_phrase < 255 ? test.options.phrase_spacing : options.phrase_spacing;
    BuiltIndex other(test.pangenome, options);
    for (u64 read = 0; read < test.reads.size(); ++read) {
      ASSERT_EQ(spelled(stepped, read), spelled(together, read)) << "seed " << seed << ", read " << read;
      ASSERT_EQ(spelled(test.built.chain({test.reads[read]}, {}), 0), spelled(together, read)) << "seed " << seed;
      ASSERT_EQ(spelled(other.chain({test.reads[read]}, {}), 0, false), spelled(together, read, false))
          << "seed " << seed << ", read " << read;
    }
  }
}

/// Copies of one unit, each with a few substitutions of its own, on both strands.
std::string interspersed_repeats(Random& random) {
  const std::string unit = random.letters(260);
  std::string reference = random.letters(200);
  for (u64 copies = random.between(2, 7); copies > 0; --copies) {
    std::string copy = unit;
    for (u64 edits = random.between(0, 8); edits > 0; --edits)
      copy[random.between(0, copy.size() - 1)] = random.letters(1)[0];
    reference += (random.one_in(2) ? copy : reverse_complemented(copy)) + random.letters(200);
  }
  return reference;
}

struct Diagonal {
  u64 mismatches;
  /// Of the best stretch, with its clips.
  i64 score;
};

/// Tries the read at every offset of both strands, and keeps those with few mismatches.
std::map<Occurrence, Diagonal> near_places(const std::string& given, const std::string& reference, u64 most) {
  std::map<Occurrence, Diagonal> places;
  for (const bool reverse : {false, true}) {
    const std::string read = reverse ? reverse_complemented(given) : given;
    for (u64 offset = 0; offset + read.size() <= reference.size(); ++offset) {
      Diagonal diagonal{0, 0};
      i64 running = 0;
      for (u64 i = 0; i < read.size() && diagonal.mismatches <= most; ++i) {
        const bool is_match = read[i] == reference[offset + i];
        diagonal.mismatches += is_match ? 0 : 1;
        running = std::max<i64>(running, -5) + (is_match ? 1 : -4);
        diagonal.score = std::max(diagonal.score, running - (i + 1 < read.size() ? 5 : 0));
      }
      if (diagonal.mismatches <= most) places[{0, offset, reverse}] = diagonal;
    }
  }
  return places;
}

TEST(Chains, RivalsAreThoseOfABruteForceSearch) {
  u64 rivals = 0;
  for (u64 seed = 0; seed < case_count(60); ++seed) {
    Random random(seed);
    const std::string reference = interspersed_repeats(random);
    BuiltIndex built({{"ref", reference, true}}, random_options(random));
    for (u64 round = 0; round < 40; ++round) {
      std::string read = reference.substr(random.between(0, reference.size() - 150), 150);
      if (random.one_in(3)) read[random.between(0, 149)] = random.letters(1)[0];
      if (random.one_in(2)) read = reverse_complemented(read);
      SCOPED_TRACE("seed " + std::to_string(seed) + ", round " + std::to_string(round));
      const ChainResults& found = built.chain({read}, {.max_rivals = 100});
      std::map<Occurrence, i64> listed;
      for (u64 chain = 0; chain < found.chains.items.size(); ++chain) {
        const Anchor& anchor = found.anchors[chain][0];
        listed[{0, anchor.offset - anchor.read_start, found.chains.items[chain].reverse != 0}] =
            found.chains.items[chain].score;
      }
      std::vector<i64> scores;
      for (const auto& [place, diagonal] : near_places(read, reference, 3)) {
        ASSERT_TRUE(listed.contains(place)) << place << " with " << diagonal.mismatches << " mismatches";
        ASSERT_EQ(listed[place], diagonal.score) << place;
        scores.push_back(diagonal.score);
      }
      std::sort(scores.rbegin(), scores.rend());
      const Chain& best = found.chains.items[0];
      ASSERT_GE(best.score, scores[0]);
      if (scores.size() > 1) {
        ASSERT_GE(best.rival_score, scores[1]);
      }
      ASSERT_EQ(best.mapq == 0, best.rival_score == best.score);
      rivals += scores.size() - 1;
    }
  }
  EXPECT_GT(rivals, 0U);
}

TEST(Chains, AHaplotypesVariantsAreNoMismatchesAndBeatAParalog) {
  Random random(1);
  const std::string gene = random.letters(150);
  const std::string allele = substituted(gene, {20, 50, 80, 110, 130});
  const std::string left = random.letters(5000);
  const std::string right = random.letters(3000) + substituted(allele, {35, 95}) + random.letters(3000);
  const Sequence reference{"ref", left + gene + right, true};
  EXPECT_EQ(BuiltIndex({reference}, {}).chain({allele}, {}).chains.items[0].start, 8150U);
  BuiltIndex built({reference, {"hap", left + allele + right}}, {});
  const Chain best = built.chain({allele}, {}).chains.items[0];
  EXPECT_EQ(std::tuple(best.start, best.score, best.matches, best.rival_score), std::tuple(5000U, 150, 145U, 140));
  EXPECT_GE(best.mapq, 30);
}

TEST(Chains, SequenceThatTheReferenceLacksHasOnlyAHaplotypePlace) {
  Random random(2);
  const std::string reference = random.letters(12000);
  const std::string novel = random.letters(400);
  const std::string extra_copy = substituted(reference.substr(1000, 300), {30, 70, 110, 150, 190, 230, 270});
  BuiltIndex built(
      {{"ref", reference, true}, {"hap", reference.substr(0, 6000) + novel + extra_copy + reference.substr(6000)}}, {});
  const ChainResults& found =
      built.chain({novel.substr(100, 150), extra_copy.substr(60, 150), reference.substr(1060, 150)}, {});
  EXPECT_TRUE(found.chains[0].empty());
  EXPECT_EQ(occurrences_of(found.haplotype_places[0]), (std::vector<Occurrence>{{1, 6100, false}}));
  EXPECT_EQ(std::pair(found.chains[1][0].flags, found.chains[1][0].mapq), std::pair(Chain::kOffReference, u8{0}));
  EXPECT_EQ(occurrences_of(found.haplotype_places[1]), (std::vector<Occurrence>{{1, 6460, false}}));
  EXPECT_EQ(found.chains[2][0].mapq, 60);
  EXPECT_TRUE(found.haplotype_places[2].empty());
}

/// The stretch could be linked to the strong chain before it, at a cost that is more than it is worth.
TEST(Chains, ADivergedStretchFarFromItsFlankIsStillSure) {
  Random random(3);
  const std::string flank = random.letters(40000);
  const std::string stretch = random.letters(6000);
  std::string varied = stretch;
  for (u64 at = 40; at < varied.size(); at += 70) varied = substituted(varied, {at});
  BuiltIndex built(
      {{"ref", flank + random.letters(15000) + stretch, true}, {"hap", flank + random.letters(15000) + varied}}, {});
  const Chain best = built.chain({varied.substr(3000, 150)}, {}).chains.items[0];
  EXPECT_EQ(std::tuple(best.start, best.score, int{best.mapq}), std::tuple(58000U, 150, 60));
}

TEST(Chains, ASplitReadHasAChainForEachPartAndJunkHasNone) {
  Random random(4);
  const Pangenome pangenome = {{"one", random.letters(3000), true}, {"two", random.letters(3000), true}};
  BuiltIndex built(pangenome, {});
  const std::string split =
      pangenome[0].bases.substr(500, 100) + reverse_complemented(pangenome[1].bases.substr(900, 60));
  const ChainResults& found = built.chain({split, "", "ACGT", std::string(200, 'N'), random.letters(150)}, {});
  ASSERT_EQ(found.chains.starts, (std::vector<u64>{0, 2, 2, 2, 2, 2}));
  for (const u32 part : {0U, 1U}) {
    const Chain& chain = found.chains[0][part];
    EXPECT_EQ(std::tuple(chain.sequence, u32{chain.reverse}, chain.part, int{chain.mapq}),
              std::tuple(part, part, part, 60));
  }
}

TEST(Chains, AShortSeedHasTheSameLociAsARivalAsInASearch) {
  for (u64 seed = 0; seed < case_count(20); ++seed) {
    Random random(seed);
    const std::string word = random.letters(random.between(15, 18));
    std::string reference = random.letters(3000);
    for (int copy = 0; copy < 2; ++copy) reference.append(word).append(random.letters(3000));
    BuiltIndex built({{"ref", reference, true}, {"hap", reference + "A"}}, random_options(random));
    const std::span<const Chain> chains = built.chain({word}, {.min_length = 15}).chains[0];
    ASSERT_EQ(chains.size(), 2U);
    EXPECT_EQ(std::pair(chains[0].start + chains[1].start, chains[0].mapq), std::pair(9000 + word.size(), u8{0}));
    EXPECT_EQ(built.search({word}, {.min_length = 15, .loci = true}).loci[0].size(), 2U);
  }
}

TEST(Chains, OneOddHaplotypeAmongManyDoesNotOutvoteTheRest) {
  Random random(6);
  const std::string gene = random.letters(150);
  const std::array flanks{random.letters(2000), random.letters(2000), random.letters(2000)};
  const auto genome = [&](const std::string& second) { return flanks[0] + gene + flanks[1] + second + flanks[2]; };
  const std::string paralog = substituted(gene, {30, 60, 90, 120});
  const auto best_with = [&](u64 converted) {
    Pangenome pangenome{{"ref", genome(paralog), true}};
    for (u64 i = 0; i < 200; ++i)
      pangenome.push_back({"h" + std::to_string(i), genome(i < converted ? gene : paralog)});
    return BuiltIndex(pangenome, {}).chain({gene}, {}).chains.items[0];
  };
  EXPECT_EQ(best_with(1).start, 2000U);
  EXPECT_GE(best_with(1).mapq, 30);
  EXPECT_LT(best_with(100).mapq, 10);
}

TEST(Chains, SatellitesTakeBoundedWorkForEachBase) {
  Random random(5);
  for (const std::string& unit : {std::string("A"), std::string("CA"), random.letters(171)}) {
    std::string array;
    while (array.size() < 100000) array += unit;
    BuiltIndex built({{"ref", random.letters(2000) + array.substr(0, 8000) + random.letters(2000), true}}, {});
    for (const std::string& read : {array, mutated(random, array, 300), array.substr(0, 150)}) {
      const ChainResults& found = built.chain({read}, {});
      const SearchCounters& counters = built.aligner().locator().counters();
      EXPECT_LT(counters.steps + counters.jumps, 20 * read.size() + 1000) << unit;
      EXPECT_LE(found.anchors.items.size(), read.size());
      ASSERT_FALSE(found.chains.items.empty());
      // A part that spans the whole array has no other place.
      const Chain& best = found.chains.items[0];
      EXPECT_TRUE(best.mapq < 30 || best.end - best.start > 7800) << unit;
    }
  }
}

}  // namespace
}  // namespace tseed::test
