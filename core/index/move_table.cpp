#include "core/index/move_table.hpp"

namespace tseed {

MoveTable::MoveTable(const Sections& sections)
    : length_bits_(sections.parameters.run_length_bits), base_rows_(sections.parameters.base_rows) {
  const auto runs = sections.records<u64>(Section::kRuns);
  require_consistent(!runs.empty() && length_bits_ >= 1 && length_bits_ <= kMostLengthBits, "runs");
  runs_ = runs.data();
  run_count_ = runs.size();
  length_mask_ = low_mask(length_bits_);
  rows_ = sections.sized(Section::kRunRows, divide_up(run_count_, kRunsPerRow));
  skips_ = sections.sized(Section::kLetterSkips, skip_slot(divide_up(run_count_, kRunsPerSkip), 0, false));
}

u64 MoveTable::row(Cursor cursor) const {
  u64 row = rows_[cursor.run / kRunsPerRow] + cursor.offset;
  for (u64 run = cursor.run - cursor.run % kRunsPerRow; run < cursor.run; ++run) row += length(run);
  return row;
}

Cursor MoveTable::cursor_at(u64 row, u64 not_before) const {
  // Galloping makes the cost follow the distance from the hint.
  u64 block = not_before / kRunsPerRow;
  u64 leap = 1;
  const auto starts_by_row = [&](u64 other) { return other < rows_.size() && rows_[other] <= row; };
  for (; starts_by_row(block + leap); leap *= 2) block += leap;
  for (leap /= 2; leap > 0; leap /= 2) block += starts_by_row(block + leap) ? leap : 0;
  Cursor cursor{block * kRunsPerRow, row - rows_[block]};
  while (cursor.offset >= length(cursor.run)) cursor.offset -= length(cursor.run++);
  return cursor;
}

std::optional<Interval> MoveTable::base_interval(u32 base) const {
  if (base_rows_[base] == 0) return std::nullopt;
  u64 first = 0;
  for (u32 smaller = 0; smaller < base; ++smaller) first += base_rows_[smaller];
  return Interval{cursor_at(first), cursor_at(first + base_rows_[base] - 1)};
}

}  // namespace tseed
