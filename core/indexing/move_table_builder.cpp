#include "core/index/move_table.hpp"
#include "core/indexing/stages.hpp"

namespace tseed {
namespace {

void add_lf_targets(const MoveTable& moves, const Parameters& parameters, std::span<u64> words) {
  std::array<u64, kBaseCount + 1> letter_rows{};
  for (u64 run = 0; run < words.size(); ++run) letter_rows[moves.letter(run)] += moves.length(run);
  // The first rows of a base are that base followed by a separator. No row leads to them, so LF starts below them.
  std::array<Cursor, kBaseCount> targets;
  u64 rows_through = 0;
  for (u32 base = 0; base < kBaseCount; ++base) {
    rows_through += parameters.base_rows[base];
    if (letter_rows[base] > 0) targets[base] = moves.cursor_at(rows_through - letter_rows[base]);
  }
  for (u64 run = 0; run < words.size(); ++run) {
    if (moves.letter(run) == kNoBase) continue;
    Cursor& target = targets[moves.letter(run)];
    moves.settle(target);
    words[run] |= moves.key(target) << (MoveTable::kLengthShift + parameters.run_length_bits);
    target.offset += moves.length(run);
  }
}

void fill_skips(const MoveTable& moves, PackedVector& skips) {
  const u64 count = moves.run_count();
  std::array<u64, kBaseCount + 1> nearest{};
  const auto pass = [&](u64 run, bool backward) {
    nearest[moves.letter(run)] = run;
    if (run % MoveTable::kRunsPerSkip != 0) return;
    for (u32 base = 0; base < kBaseCount; ++base) {
      skips.set(MoveTable::skip_slot(run / MoveTable::kRunsPerSkip, base, backward), nearest[base]);
    }
  };
  for (u64 run = 0; run < count; ++run) pass(run, true);
  nearest.fill(count);
  for (u64 run = count; run > 0; --run) pass(run - 1, false);
}

}  // namespace

void build_move_table(const RunStore& runs, IndexImage& image) {
  const u64 longest = u64{1} << image.parameters().run_length_bits;
  u64 count = 0;
  runs.for_each_run([&](const SampledRun& run) { count += (run.rows + longest - 1) >> std::countr_zero(longest); });

  const std::span<u64> words = image.put_records<u64>(Section::kRuns, count);
  PackedVector& first_rows =
      image.put(Section::kRunRows, {divide_up(count, MoveTable::kRunsPerRow), bits_for(image.parameters().rows())});
  u64 next = 0;
  u64 row = 0;
  runs.for_each_run([&](const SampledRun& run) {
    for (const u64 end = row + run.rows; row < end; ++next) {
      const u64 length = std::min(longest, end - row);
      if (next % MoveTable::kRunsPerRow == 0) first_rows.set(next / MoveTable::kRunsPerRow, row);
      words[next] = run.letter | ((length - 1) << MoveTable::kLengthShift);
      row += length;
    }
  });

  PackedVector& skips =
      image.put(Section::kLetterSkips,
                {MoveTable::skip_slot(divide_up(count, MoveTable::kRunsPerSkip), 0, false), bits_for(count)});
  const MoveTable moves(image.sections());
  fill_skips(moves, skips);
  add_lf_targets(moves, image.parameters(), words);
}

}  // namespace tseed
