#pragma once

#include "core/index/run_block.hpp"
#include "core/index/sections.hpp"

namespace tseed {

/// The BWT rows from `begin` up to but not including `end`.
struct Interval {
  u64 begin = 0;
  u64 end = 0;

  [[nodiscard]] u64 size() const { return end - begin; }
  bool operator==(const Interval&) const = default;
};

/// The run-length BWT. Rows are the suffixes of T that start with a base.
///
/// The rows are cut into spans, so that a block needs only 16 bits for a row or a rank, and each span into blocks. A
/// directory that is small enough to stay in the cache guesses a row's block. A step thus reads one line for each end
/// of its interval, and most often the same one.
class RunTable {
 public:
  static constexpr u64 kSpanRows = 65535;
  /// The directory cuts each span into cells of 2^cell_bits rows.
  static constexpr u64 kMostCellBits = 10;

  /// For 64 cells.
  struct DirectoryEntry {
    /// Of the first cell's first row.
    u64 block;
    /// A cell's guess is one block more than the last cell's if its bit is set. No guess is too high.
    u64 increments;
  };

  /// A row with its block.
  struct Spot {
    u64 span;
    u32 offset;
    const RunBlock* block;
  };

  /// Where LF takes a row.
  struct Image {
    u64 row;
    /// kNoBase if a separator precedes the row's suffix. There is then no image.
    u32 letter;
    /// The number of the run, counting 24 for each block, if the row is its first. Else kInside.
    u64 run;
  };
  static constexpr u64 kInside = ~u64{0};

  RunTable() = default;
  explicit RunTable(const Sections& sections);

  static constexpr u64 span_count(u64 rows) { return rows / kSpanRows + 1; }
  static constexpr u64 cell_of(u64 row, u64 cell_bits) { return (row + row / kSpanRows) >> cell_bits; }

  [[nodiscard]] u64 row_count() const { return first_rows_[kBaseCount]; }
  /// There is one more, which only marks the end.
  [[nodiscard]] u64 block_count() const { return blocks_.size() - 1; }
  /// The rows that start with a base.
  [[nodiscard]] Interval base_interval(u32 base) const { return {first_rows_[base], first_rows_[base + 1]}; }

  // A row is reached by three calls, and each prefetches for the next. Rows go up to row_count(), inclusive.

  void prefetch_directory(u64 row) const { prefetch(&directory_[cell_of(row, cell_bits_) / 64]); }

  [[nodiscard]] const RunBlock* guess_block(u64 row) const {
    const u64 cell = cell_of(row, cell_bits_);
    const DirectoryEntry& entry = directory_[cell / 64];
    const RunBlock* guess = &blocks_[entry.block + std::popcount(entry.increments << (63 - cell % 64))];
    prefetch(guess);
    return guess;
  }
  /// The rest of what a step reads. A guess is often one short, and an interval often reaches the next block.
  void prefetch_around(u64 row, const RunBlock* guess) const {
    prefetch(guess + 1);
    span_ranks_.prefetch_item(row / kSpanRows * kBaseCount);
  }

  [[nodiscard]] Spot settle(u64 row, const RunBlock* guess) const {
    const u64 span = row / kSpanRows;
    const auto offset = static_cast<u32>(row - span * kSpanRows);
    if (offset >= guess->bounds.back()) [[unlikely]] {
      const bool is_in_next =
          guess[1].bounds.front() != 0 && offset >= guess[1].bounds.front() && offset < guess[1].bounds.back();
      guess = is_in_next ? guess + 1 : search_block(row, offset, guess);
    }
    return {span, offset, guess};
  }

  [[nodiscard]] Spot locate(u64 row) const { return settle(row, guess_block(row)); }

  /// Where LF takes the first row at or after a spot that has the letter `base`.
  [[nodiscard]] u64 image_of_next(Spot spot, u32 base) const {
    return span_ranks_[spot.span * kBaseCount + base] + spot.block->ranks[base] +
           spot.block->rows_before(spot.offset, spot.block->runs_with(base));
  }

  /// One step of backward search. The result is empty if no row has the letter.
  [[nodiscard]] Interval step(Spot begin, Spot end, u32 base) const {
    return {image_of_next(begin, base), image_of_next(end, base)};
  }
  [[nodiscard]] Interval step(Interval rows, u32 base) const {
    return step(locate(rows.begin), locate(rows.end), base);
  }

  /// How many rows between two spots have a base less than `base` for their letter.
  [[nodiscard]] u64 count_below(Spot begin, Spot end, u32 base) const {
    u64 count = end.block->rows_before(end.offset, end.block->runs_below(base));
    count -= begin.block->rows_before(begin.offset, begin.block->runs_below(base));
    if (begin.block == end.block) return count;
    for (u32 less = 0; less < base; ++less) {
      count += span_ranks_[end.span * kBaseCount + less] + end.block->ranks[less];
      count -= span_ranks_[begin.span * kBaseCount + less] + begin.block->ranks[less];
    }
    return count;
  }

  [[nodiscard]] static u32 letter(Spot spot) {
    const u32 run = spot.block->run_at(spot.offset);
    return run == RunBlock::kRuns ? kNoBase : spot.block->letter(run);
  }

  [[nodiscard]] Image follow(Spot spot) const {
    const u32 run = spot.block->run_at(spot.offset);
    if (run == RunBlock::kRuns) return {0, kNoBase, kInside};
    const u32 base = spot.block->letter(run);
    return {image_of_next(spot, base), base,
            spot.block->bounds[run] == spot.offset ? first_run(spot.block) + run : kInside};
  }
  [[nodiscard]] u64 first_run(const RunBlock* block) const { return (block - blocks_.data()) * RunBlock::kRuns; }

  /// The first row after `row` that has the letter `base`. There must be one, and `row` must have another.
  [[nodiscard]] u64 next_with(u64 row, u32 base) const;
  /// How many rows before this one have a separator for their letter.
  [[nodiscard]] u64 separators_before(u64 row) const;

  /// Calls visit(letter, rows) for the stretches of one letter in an interval, in order, until it returns false.
  /// A run may come in several parts. Returns whether it got to the end.
  template <class Visit>
  bool for_each_run(Interval rows, Visit visit) const {
    for (u64 row = rows.begin; row < rows.end;) {
      const Spot spot = locate(row);
      const u64 origin = row - spot.offset;
      const u64 next_block = spot.block[1].bounds.front() == 0 ? kSpanRows : spot.block[1].bounds.front();
      for (u32 run = spot.block->run_at(spot.offset); run <= RunBlock::kRuns; ++run) {
        const bool is_tail = run == RunBlock::kRuns;
        const u64 end = std::min(rows.end, origin + (is_tail ? next_block : spot.block->bounds[run + 1]));
        if (end > row && !visit(is_tail ? kNoBase : spot.block->letter(run), end - row)) return false;
        row = end;
      }
    }
    return true;
  }

 private:
  [[nodiscard]] const RunBlock* search_block(u64 row, u32 offset, const RunBlock* guess) const;

  std::span<const RunBlock> blocks_;
  std::span<const DirectoryEntry> directory_;
  u64 cell_bits_ = 0;
  /// For each span and base, the image of the first row at or after the span's start that has that letter.
  PackedArray span_ranks_;
  std::array<u64, kBaseCount + 1> first_rows_{};
};

}  // namespace tseed
