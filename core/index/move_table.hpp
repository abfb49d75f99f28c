#pragma once

#include <optional>

#include "core/index/sections.hpp"
#include "core/support/bases.hpp"

namespace tseed {

/// A BWT row, as a run and an offset in it. It is settled when the offset is less than the run's length.
struct Cursor {
  u64 run = 0;
  u64 offset = 0;

  bool operator==(const Cursor&) const = default;
};

/// The rows from top to bottom, inclusive. Never empty.
struct Interval {
  Cursor top;
  Cursor bottom;
};

/// The run-length BWT as a move table (Nishimoto and Tabei, 2021): one word for each run, holding from the lowest bit
///
///     letter (3) | sampled (1) | in an entrance (1) | length - 1 (b) | LF's offset (b) | LF's run (59 - 2b)
///
/// Rows are the suffixes of T that start with a base. A row preceded by a separator is a run of its own, with the
/// letter kNoBase and no LF. No operation scans more than a constant number of runs before it turns to a table.
class MoveTable {
 public:
  static constexpr u64 kLetterMask = 7;
  static constexpr u64 kSampledFlag = 8;
  static constexpr u64 kEntranceFlag = 16;
  static constexpr u32 kLengthShift = 5;
  static constexpr u32 kMostLengthBits = 20;
  /// The first row of every kRunsPerRow-th run is stored.
  static constexpr u64 kRunsPerRow = 16;
  /// For every kRunsPerSkip-th run, the nearest run of each base on either side is stored.
  static constexpr u64 kRunsPerSkip = 128;

  MoveTable() = default;
  explicit MoveTable(const Sections& sections);

  static constexpr u64 skip_slot(u64 block, u32 base, bool backward) {
    return (block * kBaseCount + base) * 2 + (backward ? 1 : 0);
  }

  [[nodiscard]] u64 run_count() const { return run_count_; }
  [[nodiscard]] u32 letter(u64 run) const { return runs_[run] & kLetterMask; }
  [[nodiscard]] u64 length(u64 run) const { return ((runs_[run] >> kLengthShift) & length_mask_) + 1; }
  [[nodiscard]] bool is_sampled(u64 run) const { return (runs_[run] & kSampledFlag) != 0; }
  [[nodiscard]] bool meets_entrance(u64 run) const { return (runs_[run] & kEntranceFlag) != 0; }
  void prefetch_run(u64 run) const { prefetch(runs_ + run); }
  /// Settling often passes a run or two, and the next run's line costs little more than this one's.
  void prefetch_rows(const Interval& rows) const {
    prefetch_run(rows.top.run);
    prefetch_run(rows.bottom.run + 1);
  }

  /// A settled cursor as one integer. Keys are ordered as their rows are.
  [[nodiscard]] u64 key(Cursor cursor) const { return (cursor.run << length_bits_) | cursor.offset; }
  [[nodiscard]] Cursor cursor(u64 key) const { return {key >> length_bits_, key & length_mask_}; }
  [[nodiscard]] u64 key_universe() const { return run_count_ << length_bits_; }

  /// LF of a settled row. The result is not settled, so that its run can be prefetched first.
  [[nodiscard]] Cursor follow(Cursor from) const {
    Cursor to = cursor(runs_[from.run] >> (kLengthShift + length_bits_));
    to.offset += from.offset;
    return to;
  }

  void settle(Cursor& cursor) const {
    for (u64 scanned = 0; cursor.offset >= length(cursor.run); ++scanned) {
      if (scanned == kRunsPerRow) {
        cursor = cursor_at(row(cursor), cursor.run);
        return;
      }
      cursor.offset -= length(cursor.run++);
    }
  }

  void settle(Interval& rows) const {
    // Both ends often start in one run, and then the bottom need not pass the same runs again.
    if (rows.top.run == rows.bottom.run) {
      const u64 height = rows.bottom.offset - rows.top.offset;
      settle(rows.top);
      rows.bottom = {rows.top.run, rows.top.offset + height};
    } else {
      settle(rows.top);
    }
    settle(rows.bottom);
  }

  /// Moves the ends of a settled interval inward to rows with the letter `base`. If there are none, returns false
  /// and changes nothing. A top that moves lands on the first row of a maximal run.
  bool narrow(Interval& rows, u32 base) const {
    if (letter(rows.top.run) != base) {
      const u64 run = next_with(base, rows.top.run, rows.bottom.run);
      if (run > rows.bottom.run) return false;
      rows.top = {run, 0};
    }
    if (letter(rows.bottom.run) != base) {
      const u64 run = previous_with(base, rows.bottom.run);
      rows.bottom = {run, length(run) - 1};
    }
    return true;
  }

  /// Rows from `from` up to but not including `to`. Requires from <= to.
  [[nodiscard]] u64 distance(Cursor from, Cursor to) const {
    if (to.run - from.run > kRunsPerRow) return row(to) - row(from);
    u64 rows = to.offset - from.offset;
    for (u64 run = from.run; run < to.run; ++run) rows += length(run);
    return rows;
  }
  [[nodiscard]] u64 count(const Interval& rows) const { return distance(rows.top, rows.bottom) + 1; }

  [[nodiscard]] u64 row(Cursor cursor) const;
  /// The settled cursor of a row that lies in run `not_before` or a later one.
  [[nodiscard]] Cursor cursor_at(u64 row, u64 not_before = 0) const;

  /// The rows that start with `base`, if any. Their top counts as the first row of a maximal run.
  [[nodiscard]] std::optional<Interval> base_interval(u32 base) const;

 private:
  /// The first run after `run` with that letter, or anything past `last` if there is none up to it.
  [[nodiscard]] u64 next_with(u32 base, u64 run, u64 last) const {
    for (++run; run <= last && letter(run) != base; ++run) {
      if (run % kRunsPerSkip == 0) return skips_[skip_slot(run / kRunsPerSkip, base, false)];
    }
    return run;
  }

  /// The last run before `run` with that letter. There must be one.
  [[nodiscard]] u64 previous_with(u32 base, u64 run) const {
    while (letter(--run) != base) {
      if (run % kRunsPerSkip == 0) return skips_[skip_slot(run / kRunsPerSkip, base, true)];
    }
    return run;
  }

  const u64* runs_ = nullptr;
  u64 run_count_ = 0;
  u64 length_bits_ = 0;
  u64 length_mask_ = 0;
  PackedArray rows_;
  PackedArray skips_;
  std::array<u64, kBaseCount> base_rows_{};
};

}  // namespace tseed
