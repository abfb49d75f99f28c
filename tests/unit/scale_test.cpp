// What only a human genome would reach, with small inputs.
#include <gtest/gtest.h>
#include <sys/mman.h>
#include <numeric>

#include "core/index/step_batch.hpp"
#include "core/indexing/planning/census.hpp"
#include "core/writing/writers.hpp"
#include "tests/unit/built_index.hpp"

namespace tseed::test {
namespace {

constexpr u64 kFar = u64{1} << 32;

/// A small index as it would be if its first sequence, which no read matches, began with 2^32 more bases, and 2^32 more
/// runs came before its own. What is added is never touched, and so takes no memory.
class StretchedIndex {
 public:
  explicit StretchedIndex(const Sections& small) : small_(small) {
    image_.parameters() = small.parameters;
    image_.parameters().text_length += 2 * kFar;
    image_.parameters().reference_length += 2 * kFar;
    for (u32 id = 0; id < kSectionCount; ++id) image_.borrow(static_cast<Section>(id), small.arrays[id]);
    move_catalog_and_map();
    move_positions();
    move_runs();
    image_.borrow(Section::kReferenceNotes, {});
    pad(Section::kReference, kFar / kBasesPerWord, kFar / kBasesPerWord);
    const u64 node_bytes = kFar / small.parameters.stride * TunnelLayout(small.parameters).node_bytes;
    pad(Section::kNodes, node_bytes, node_bytes);
    pad(Section::kDepths, kFar / ReferenceMap::kDepthSpacing, 0);
  }
  StretchedIndex(const StretchedIndex&) = delete;
  StretchedIndex& operator=(const StretchedIndex&) = delete;
  ~StretchedIndex() {
    for (const std::span<u8> memory : mapped_) munmap(memory.data(), memory.size());
  }

  [[nodiscard]] const Sections& sections() const { return image_.sections(); }

 private:
  static u64 moved(u64 position) { return position + (position > 1 ? kFar : 0); }

  template <class Change>
  std::vector<u64> changed(Section section, Change change) const {
    std::vector<u64> values;
    values.reserve(small_[section].size());
    for (u64 i = 0; i < small_[section].size(); ++i) values.push_back(change(small_[section][i]));
    return values;
  }

  void pad(Section section, u64 before, u64 after) {
    const PackedArray& array = small_[section];
    const u64 bytes = (before + after) * array.width() / 8 + array.bytes() + 2 * sizeof(u64);
    void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    mapped_.emplace_back(static_cast<u8*>(memory), bytes);
    std::copy_n(array.data<u8>(), array.bytes(), &mapped_.back()[before * array.width() / 8]);
    image_.borrow(section, {memory, before + array.size() + after, array.width()});
  }

  void move_catalog_and_map() {
    std::vector<u64> lengths = changed(Section::kSequenceLengths, std::identity());
    lengths[0] += kFar;
    image_.put(Section::kSequenceLengths, lengths);
    for (const auto& [buckets, starts] : {std::pair{Section::kFragmentBuckets, Section::kFragmentStarts},
                                          std::pair{Section::kSegmentBuckets, Section::kSegmentStarts}}) {
      const std::vector<u64> values = changed(starts, moved);
      image_.put(starts, values);
      put_rank_index(image_, buckets, std::span(values).first(values.size() - 1),
                     forward_length(image_.parameters().text_length));
    }
    image_.put(Section::kSegmentTargets, changed(Section::kSegmentTargets, moved));
  }

  void move_positions() {
    const auto far = [](u64 position) { return position + kFar; };
    for (const Section section : {Section::kSamplePositions, Section::kFragmentHeads, Section::kKmerToeholds})
      image_.put(section, changed(section, far));
    const auto shifted = [](u64 bits) { return [bits](u64 entry) { return entry == 0 ? 0 : entry + (kFar << bits); }; };
    image_.put(Section::kMinimizers, changed(Section::kMinimizers, shifted(MinimizerTable::kPositionShift)));
    image_.put(Section::kBreakPositions, changed(Section::kBreakPositions, shifted(small_.parameters.reach_bits)));
    const Samples samples(small_, RunTable(small_));
    const u64 length = image_.parameters().text_length;
    write_phi(
        [&](const auto& add) {
          for (u64 position = 0; position < small_.parameters.text_length; ++position) {
            TextPos below{position};
            samples.take_phi_steps({&below, 1});
            add(far(position), below.value == 0 ? 0 : (below.value + length - position) % length);
          }
        },
        image_);
  }

  void move_runs() {
    constexpr u64 kBlocks = round_up(kFar / RunBlock::kRuns + 1, 64 * 8 * RankedBits::kWordsPerRank);
    constexpr u64 kWords = kBlocks * RunBlock::kRuns / 64;
    pad(Section::kRunBlocks, kBlocks * sizeof(RunBlock) / sizeof(u64), 0);
    pad(Section::kSampledRuns, kWords, 0);
    pad(Section::kSampledRunRanks, kWords / RankedBits::kWordsPerRank, 0);
    const auto old = small_.records<RunTable::DirectoryEntry>(Section::kRunDirectory);
    const auto entries = image_.put_records<RunTable::DirectoryEntry>(Section::kRunDirectory, old.size());
    for (u64 i = 0; i < old.size(); ++i) entries[i] = {old[i].block + kBlocks, old[i].increments};
  }

  const Sections& small_;
  IndexImage image_;
  std::vector<std::span<u8>> mapped_;
};

Pangenome pangenome_with_a_repeat(Random& random) {
  const std::string repeat = random.letters(300);
  const std::string bases =
      random.letters(2000) + repeat + random.letters(2000) + mutated(random, repeat, 60) + random.letters(999);
  return {{"chr1", bases, true},
          {"chr2", random.letters(1500), true},
          {"a", mutated(random, bases, 150)},
          {"b", reverse_complemented(mutated(random, bases, 150))}};
}

TEST(Scale, PositionsAndRunNumbersPast32BitsGiveTheSamePlaces) {
  for (u64 seed = 0; seed < case_count(6); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Pangenome pangenome = pangenome_with_a_repeat(random);
    const std::vector<std::string> reads = random_reads(random, pangenome, 200);
    pangenome.insert(pangenome.begin(), {"first", random.letters(64), true});
    BuildOptions options;
    options.position_bits = 34;
    options.favour = seed % 2 == 0 ? Favour::kSize : Favour::kSpeed;
    BuiltIndex small(pangenome, options);
    const StretchedIndex stretched(small.opened().sections());
    const Index index(stretched.sections());
    ASSERT_GT(index.runs.first_run(index.runs.locate(0).block), kFar);
    Workspace workspace(index);

    const SearchOptions query{.max_positions = 9, .loci = true, .reseed = true};
    const Results& expected = small.search(reads, query);
    const Results& found = workspace.search(views_of(reads), query);
    EXPECT_GT(found.counters.jumps, 0U);
    EXPECT_EQ(stretches_of(found.seeds.items), stretches_of(expected.seeds.items));
    EXPECT_EQ(occurrences_of(found.positions.items), occurrences_of(expected.positions.items));
    EXPECT_EQ(occurrences_of(found.loci.items), occurrences_of(expected.loci.items));

    const auto places_of = [](const ChainResults& results) {
      std::vector<std::array<u64, 4>> places;
      places.reserve(results.chains.items.size());
      for (const Chain& chain : results.chains.items)
        places.push_back({chain.sequence, chain.start, chain.end, chain.reverse});
      return places;
    };
    const auto places = places_of(workspace.chaining().chain(views_of(reads), {}));
    EXPECT_GT(places.size(), reads.size() / 4);
    EXPECT_EQ(places, places_of(small.chain(reads, {})));
  }
}

TEST(Scale, StepsPast32BitsOfRowsEqualCountingTheRuns) {
  Random random(1);
  std::vector<std::pair<u32, u64>> runs;
  IndexImage image;
  Parameters& parameters = image.parameters();
  while (parameters.rows() < 2 * kFar) {
    runs.emplace_back(random.between(0, 3), random.between(1, random.one_in(9) ? kFar / 64 : 99));
    parameters.base_rows[runs.back().first] += runs.back().second;
  }
  parameters.position_bits = bits_for(parameters.text_length = parameters.rows() + 1);
  const auto for_each_within = [&](Interval rows, const auto& visit) {
    u64 row = 0;
    for (const auto& [letter, length] : runs) {
      if (row < rows.end && row + length > rows.begin)
        visit(letter, std::min(row + length, rows.end) - std::max(row, rows.begin));
      row += length;
    }
  };
  constexpr u64 kSpans = 50'000;
  constexpr u64 kRows = kSpans * RunTable::kSpanRows;
  write_run_table([&](u64 part, const auto& add) { for_each_within({part * kRows, (part + 1) * kRows}, add); }, kSpans,
                  image, Workers(2));
  const RunTable table(image.sections());
  const auto image_of = [&](u64 row, u32 base) {
    u64 found = table.base_interval(base).begin;
    for_each_within({0, row}, [&](u32 letter, u64 length) { found += letter == base ? length : 0; });
    return found;
  };
  StepBatch batch(table);
  std::vector<Interval> expected;
  for (u32 i = 0; i < StepBatch::kMost; ++i) {
    const u64 begin = random.between(0, parameters.rows() - 1);
    const Interval rows{begin,
                        std::min(begin + random.between(1, random.one_in(2) ? 99 : 2 * kFar), parameters.rows())};
    expected.push_back({image_of(rows.begin, i % 4), image_of(rows.end, i % 4)});
    EXPECT_EQ(table.step(rows, i % 4), expected.back());
    batch.set(i, rows, i % 4);
  }
  batch.aim(StepBatch::kMost);
  batch.step(false);
  for (u32 i = 0; i < StepBatch::kMost; ++i) EXPECT_EQ(batch.result(i), expected[i]);
}

TEST(Scale, AHumanPangenomeGetsLengthsThatSuitIt) {
  Parameters human;
  human.reference_length = 6'200'000'000;
  human.base_rows[0] = human.text_length = 465 * human.reference_length;
  human.bwt_runs = 5'000'000'000;
  BuildOptions options;
  options.choose_for_lengths(human);
  options.choose_for_runs(6'000'000'000, human);
  EXPECT_EQ((std::array{human.position_bits, human.context_length, human.minimizer_k, human.filter_k, human.depth,
                        human.table_k, human.tunnel_length}),
            (std::array<u64, 7>{42, 24, 21, 19, 21, 13, 64}));
  EXPECT_EQ(options.break_thinning(human).gap, 232U);
  options.favour = Favour::kSpeed;
  options.choose_for_lengths(human);
  EXPECT_EQ(human.tunnel_length, 16U);
}

/// As a VCF gives them. Taken for copies, they would have the build refused for the memory that those need.
TEST(Scale, HaplotypesOfTheFirstChromosomeAloneAreNoRepeats) {
  Random random(1);
  const BuildOptions options;
  Census census(options);
  const auto add = [&](const std::string& bases, bool is_reference) {
    const std::string text = kSeparator + bases + kSeparator;
    census.add_sequence(bases.size(), 1);
    census.add_phrases(Phrases(text, options.phrase_spacing, Workers(1)), is_reference);
  };
  const std::string first = random.letters(50000);
  add(first, true);
  add(random.letters(150000), true);
  for (int haplotype = 0; haplotype < 20; ++haplotype) add(mutated(random, first, 1000), false);
  EXPECT_LT(census.contents().copied_share, 0.02);
  EXPECT_LT(census.contents().repeated_share, 0.02);
}

TEST(Scale, AReachIsRoundedUpByLessThanHalf) {
  for (u64 reach = 0; reach <= LocusBreaks::kLongestReach; ++reach) {
    const u64 stored = LocusBreaks::reach_of(LocusBreaks::code_of(reach));
    ASSERT_TRUE(stored >= reach && 2 * stored <= 3 * reach) << reach;
  }
  EXPECT_EQ(LocusBreaks::reach_of(LocusBreaks::code_of(LocusBreaks::kLongestReach + 1)), kMaxTextLength);
}

/// Haplotypes of an array of units that differ a little, which gain and lose some.
Pangenome satellites(Random& random, u64 haplotypes) {
  const std::string unit = random.letters(171);
  std::vector<std::string> kinds;
  while (kinds.size() < 6) kinds.push_back(mutated(random, unit, 80));
  std::vector<std::string> units;
  while (units.size() < 120) units.push_back(random.pick(kinds));
  Pangenome pangenome;
  while (pangenome.size() <= haplotypes) {
    pangenome.push_back({std::to_string(pangenome.size()), std::accumulate(units.begin(), units.end(), std::string()),
                         pangenome.empty()});
    units[random.between(0, units.size() - 1)] = mutated(random, random.pick(kinds), 200);
    units.insert(units.begin() + static_cast<i64>(random.between(0, 99)), random.pick(kinds));
    units.erase(units.begin() + static_cast<i64>(random.between(0, 99)));
  }
  return pangenome;
}

TEST(Scale, ASatellitesIndexGrowsNoFasterThanItsRuns) {
  Random random(1);
  const Pangenome many = satellites(random, 48);
  const std::string few_file = build_index({many.begin(), many.begin() + 7}, {});
  const std::string many_file = build_index(many, {});
  EXPECT_LE(many_file.size() * BuiltIndex(few_file).index().parameters.bwt_runs,
            few_file.size() * BuiltIndex(many_file).index().parameters.bwt_runs);
  EXPECT_LT(many_file.size(), 3 * few_file.size());
}

TEST(Scale, HiddenBreaksChangeNoLocus) {
  for (u64 seed = 0; seed < case_count(20); ++seed) {
    Random random(seed);
    const Pangenome pangenome = seed % 5 == 0 ? satellites(random, 4) : random_pangenome(random);
    const std::vector<std::string> reads = random_reads(random, pangenome, 40);
    BuildOptions options;
    options.break_gap = 1;
    options.crowded_phrase = 255;
    BuiltIndex whole(pangenome, options);
    options.break_gap = random.between(2, 200);
    options.crowded_phrase = random.between(1, 9);
    options.favour = Favour::kSize;
    BuiltIndex thinned(pangenome, options);
    const SearchOptions query{.loci = true, .max_loci = 1'000'000, .reseed = true};
    ASSERT_EQ(occurrences_of(thinned.search(reads, query).loci.items),
              occurrences_of(whole.search(reads, query).loci.items))
        << "seed " << seed;
  }
}

}  // namespace
}  // namespace tseed::test
