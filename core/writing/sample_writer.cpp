#include "core/index/ranked_bits.hpp"
#include "core/index/run_table.hpp"
#include "core/writing/writers.hpp"

namespace tseed {

void write_samples(const Replay<u64, TextPos>& samples, IndexImage& image) {
  const RunTable runs(image.sections());
  const u64 run_count = runs.block_count() * RunBlock::kRuns;
  const std::span<u64> words = image.put_records<u64>(Section::kSampledRuns, run_count / 64 + 1);
  PackedVector& heads = image.put_positions(Section::kFragmentHeads, 2 * image.parameters().fragments);
  u64 count = 0;
  samples([&](u64 row, TextPos position) {
    const RunTable::Image found = runs.follow(runs.locate(row));
    if (found.letter == kNoBase) {
      heads.set(runs.separators_before(row), position.value);
    } else {
      words[found.run / 64] |= u64{1} << (found.run % 64);
      ++count;
    }
  });

  PackedVector& ranks =
      image.put(Section::kSampledRunRanks, divide_up(words.size(), RankedBits::kWordsPerRank), bits_for(count));
  for (u64 word = 0, ones = 0; word < words.size(); ones += std::popcount(words[word++])) {
    if (word % RankedBits::kWordsPerRank == 0) ranks.set(word / RankedBits::kWordsPerRank, ones);
  }

  const RankedBits sampled(image.sections(), Section::kSampledRuns, run_count);
  PackedVector& positions = image.put_positions(Section::kSamplePositions, count);
  samples([&](u64 row, TextPos position) {
    const RunTable::Image found = runs.follow(runs.locate(row));
    if (found.letter != kNoBase) positions.set(sampled.rank(found.run), position.value);
  });
}

void write_phi(const Replay<u64, u64>& stretches, IndexImage& image) {
  const Parameters& parameters = image.parameters();
  const auto for_each_kept = [&](auto visit) {
    u64 start = 0;
    u64 shift = 0;
    u64 last_kept = ~u64{0};
    const auto end_stretch = [&](u64 end) {
      const u64 kept = end - start > parameters.sample_spacing ? shift : 0;
      if (end > start && kept != last_kept) visit(start, last_kept = kept);
    };
    stretches([&](u64 next_start, u64 next_shift) {
      end_stretch(next_start);
      start = next_start;
      shift = next_shift;
    });
    end_stretch(parameters.text_length);
  };
  u64 count = 0;
  for_each_kept([&](u64, u64) { ++count; });
  RankIndexWriter starts(image, Section::kPhiBuckets, count, parameters.text_length);
  PackedVector& shifts = image.put_positions(Section::kPhiShifts, count);
  u64 next = 0;
  for_each_kept([&](u64 start, u64 shift) {
    starts.add(start);
    shifts.set(next++, shift);
  });
  starts.finish();
}

}  // namespace tseed
