#include "core/index/ranked_bits.hpp"
#include "core/index/run_table.hpp"
#include "core/writing/writers.hpp"

namespace tseed {

void write_samples(const ReplayPart<u64, TextPos>& samples, u64 parts, IndexImage& image, const Workers& workers) {
  constexpr const char* kStage = "storing the samples";
  const RunTable runs(image.sections());
  const u64 run_count = runs.block_count() * RunBlock::kRuns;
  const std::span<u64> words = image.put_records<u64>(Section::kSampledRuns, run_count / 64 + 1);
  PackedVector& heads = image.put_positions(Section::kFragmentHeads, 2 * image.parameters().fragments);
  workers.run(kStage, parts, [&](u64 part) {
    samples(part, [&](u64 row, TextPos position) {
      const RunTable::Image found = runs.follow(runs.locate(row));
      if (found.letter == kNoBase) {
        heads.set_shared(runs.separators_before(row), position.value);
      } else {
        set_bits(words[found.run / 64], u64{1} << (found.run % 64));
      }
    });
  });
  u64 count = 0;
  for (const u64 word : words) count += std::popcount(word);

  PackedVector& ranks =
      image.put(Section::kSampledRunRanks, divide_up(words.size(), RankedBits::kWordsPerRank), bits_for(count));
  for (u64 word = 0, ones = 0; word < words.size(); ones += std::popcount(words[word++])) {
    if (word % RankedBits::kWordsPerRank == 0) ranks.set(word / RankedBits::kWordsPerRank, ones);
  }

  const RankedBits sampled(image.sections(), Section::kSampledRuns, run_count);
  PackedVector& positions = image.put_positions(Section::kSamplePositions, count);
  workers.run(kStage, parts, [&](u64 part) {
    samples(part, [&](u64 row, TextPos position) {
      const RunTable::Image found = runs.follow(runs.locate(row));
      if (found.letter != kNoBase) positions.set_shared(sampled.rank(found.run), position.value);
    });
  });
}

void write_phi(const Replay<u64, u64>& stretches, IndexImage& image) {
  const Parameters& parameters = image.parameters();
  const auto for_each_kept = [&](auto visit) {
    u64 last_shift = 0;
    visit(0, 0);
    stretches([&](u64 start, u64 shift) {
      if (shift != last_shift && start > 0) visit(start, last_shift = shift);
    });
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
