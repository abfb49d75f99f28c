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
    const RunBlock* block;
    u32 span;
    u32 offset;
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
  static constexpr u32 kMostFollowed = 256;

  /// For kernels that work out many addresses at once.
  struct Layout {
    const RunBlock* blocks;
    const DirectoryEntry* directory;
    u64 cell_bits;
    const u8* span_ranks;
    u64 rank_bytes;
    u64 rank_mask;
  };

  RunTable() = default;
  explicit RunTable(const Sections& sections);

  static constexpr u64 span_count(u64 rows) { return rows / kSpanRows + 1; }
  static constexpr u64 cell_of(u64 row, u64 cell_bits) { return (row + row / kSpanRows) >> cell_bits; }

  /// For a vector of rows, each plus its span, which is the span's number above 16 bits of offset.
  template <class Words>
  [[gnu::always_inline]] static void find_places(const Words& rows, Words& places) {
    static_assert(kSpanRows == 0xFFFF && kMostPositionBits <= 48);
    // The span is the fixed point of s = (row + 1 + s) / 2^16, and each round gains 16 bits of it.
    const Words after = rows + 1;
    places = rows + ((after + ((after + (rows >> 16)) >> 16)) >> 16);
  }

  [[nodiscard]] Layout layout() const {
    return {blocks_.data(), directory_.data(), cell_bits_, span_ranks_, rank_bytes_, rank_mask_};
  }
  [[nodiscard]] u64 row_count() const { return first_rows_[kBaseCount]; }
  /// There is one more, which only marks the end.
  [[nodiscard]] u64 block_count() const { return blocks_.size() - 1; }
  /// The rows that start with a base.
  [[nodiscard]] Interval base_interval(u32 base) const { return {first_rows_[base], first_rows_[base + 1]}; }

  /// The base that a row's suffix starts with.
  [[nodiscard]] u32 first_base(u64 row) const {
    return std::upper_bound(&first_rows_[1], &first_rows_[kBaseCount], row) - &first_rows_[1];
  }

  // A row is reached by three calls, and each fetches for the next. Rows go up to row_count(), inclusive.

  template <class Fetch = FetchNow>
  void prefetch_directory(u64 row, Fetch&& fetch = {}) const {
    fetch(&directory_[cell_of(row, cell_bits_) / 64]);
  }

  /// The block may be an earlier one than the row's.
  [[nodiscard]] Spot guess(u64 row) const {
    const u64 span = row / kSpanRows;
    const u64 cell = (row + span) >> cell_bits_;
    const DirectoryEntry& entry = directory_[cell / 64];
    return {&blocks_[entry.block + std::popcount(entry.increments << (63 - cell % 64))], static_cast<u32>(span),
            static_cast<u16>(row + span)};
  }
  template <class Fetch>
  void prefetch_block(Spot spot, Fetch&& fetch) const {
    fetch(spot.block);
    fetch(span_rank_address(spot.span, 0));
  }

  /// Whether the row lies past the runs of the guessed block.
  [[nodiscard]] static bool is_short(Spot spot) { return spot.offset >= spot.block->bounds.back(); }
  [[nodiscard]] Spot settle(Spot spot) const {
    if (is_short(spot)) [[unlikely]] {
      const RunBlock& next = spot.block[1];
      const bool is_in_next =
          next.bounds.front() != 0 && spot.offset >= next.bounds.front() && spot.offset < next.bounds.back();
      spot.block = is_in_next ? &next : search_block(spot);
    }
    return spot;
  }

  [[nodiscard]] Spot locate(u64 row) const { return settle(guess(row)); }

  /// Where LF takes the first row at or after a spot that has the letter `base`.
  [[nodiscard]] u64 image_of_next(Spot spot, u32 base) const {
    return span_rank(spot.span, base) + spot.block->rank(base, spot.offset);
  }

  /// One step of backward search from rows whose first is at `top`. The result is empty if no row has the letter.
  [[nodiscard]] Interval step(Interval rows, Spot top, u32 base) const {
    return lies_in_block(rows, top) ? step_in_block(rows, top, base)
                                    : Interval{image_of_next(top, base), image_of_next(locate(rows.end), base)};
  }
  /// A guess for which this holds is right, unless the rows are none.
  [[nodiscard]] static bool lies_in_block(Interval rows, Spot top) {
    return top.offset + rows.size() <= top.block->bounds.back();
  }
  [[nodiscard]] Interval step_in_block(Interval rows, Spot top, u64 base) const {
    const u64 first = span_rank(top.span, base);
    const auto [above, through] = top.block->rank_both(base, top.offset, top.offset + rows.size());
    return {first + above, first + through};
  }
  [[nodiscard]] Interval step(Interval rows, u32 base) const { return step(rows, locate(rows.begin), base); }

  /// How many of the rows have a base less than `base` for their letter.
  [[nodiscard]] u64 count_below(Interval rows, u32 base) const {
    const Spot top = locate(rows.begin);
    if (lies_in_block(rows, top))
      return top.block->count(top.block->runs_below(base), top.offset, top.offset + rows.size());
    const Spot end = locate(rows.end);
    u64 count = 0;
    for (u32 less = 0; less < base; ++less) count += image_of_next(end, less) - image_of_next(top, less);
    return count;
  }

  [[nodiscard]] static bool has_letter(Spot spot, u32 base) {
    return ((spot.block->runs_with(base) >> spot.block->run_at(spot.offset)) & 1) != 0;
  }

  [[nodiscard]] Image follow(Spot spot) const {
    const u32 run = spot.block->run_at(spot.offset);
    if (run == RunBlock::kRuns) return {0, kNoBase, kInside};
    const u32 base = spot.block->letter(run);
    return {image_of_next(spot, base), base,
            spot.block->bounds[run] == spot.offset ? first_run(spot.block) + run : kInside};
  }
  /// Calls visit(i, the image of row_of(i)) for each i below `count`, with their accesses overlapped.
  template <class RowOf, class Visit>
  void follow_each(u32 count, RowOf row_of, Visit visit) const {
    std::array<Spot, kMostFollowed> spots;
    for (u32 i = 0; i < count; ++i) spots[i] = guess(row_of(i));
    for (u32 i = 0; i < count; ++i) prefetch_block(spots[i], FetchNow{});
    // A guess is often one short. Lines are too dear to fetch the next one unasked.
    for (u32 i = 0; i < count; ++i) prefetch(spots[i].block + (is_short(spots[i]) ? 1 : 0));
    for (u32 i = 0; i < count; ++i) visit(i, follow(settle(spots[i])));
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
  [[nodiscard]] const u8* span_rank_address(u64 span, u64 base) const {
    return span_ranks_ + (span * kBaseCount + base) * rank_bytes_;
  }
  [[nodiscard]] u64 span_rank(u64 span, u64 base) const {
    u64 word = 0;
    std::memcpy(&word, span_rank_address(span, base), sizeof word);
    return word & rank_mask_;
  }
  [[nodiscard]] const RunBlock* search_block(Spot guessed) const;

  std::span<const RunBlock> blocks_;
  std::span<const DirectoryEntry> directory_;
  u64 cell_bits_ = 0;
  /// For each span and base, the image of the first row at or after the span's start that has that letter.
  /// Each takes a whole number of bytes.
  const u8* span_ranks_ = nullptr;
  u64 rank_bytes_ = 0;
  u64 rank_mask_ = 0;
  std::array<u64, kBaseCount + 1> first_rows_{};
};

}  // namespace tseed
