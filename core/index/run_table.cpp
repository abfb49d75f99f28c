#include "core/index/run_table.hpp"

namespace tseed {

RunTable::RunTable(const Sections& sections)
    : blocks_(sections.records<RunBlock>(Section::kRunBlocks)),
      directory_(sections.records<DirectoryEntry>(Section::kRunDirectory)),
      cell_bits_(sections.parameters.cell_bits) {
  for (u32 base = 0; base < kBaseCount; ++base)
    first_rows_[base + 1] = first_rows_[base] + sections.parameters.base_rows[base];
  require_consistent(blocks_.size() >= 2 && cell_bits_ <= kMostCellBits &&
                         row_count() < sections.parameters.text_length &&
                         directory_.size() == cell_of(row_count(), cell_bits_) / 64 + 2,
                     "runs");
  const PackedArray& ranks = sections.sized(Section::kSpanRanks, span_count(row_count()) * kBaseCount);
  require_consistent(ranks.width() % 8 == 0, "runs");
  span_ranks_ = ranks.data<u8>();
  rank_bytes_ = ranks.width() / 8;
  rank_mask_ = ranks.mask();
}

/// The next entry's block is no earlier than the row's. It lies in the row's span unless it is the first of another.
const RunBlock* RunTable::search_block(Spot guessed) const {
  auto [guess, span, offset] = guessed;
  const RunBlock* last = &blocks_[directory_[cell_of(span * kSpanRows + offset, cell_bits_) / 64 + 1].block];
  const auto starts_by_row = [row = offset](const RunBlock& block) {
    return block.bounds.front() != 0 && block.bounds.front() <= row;
  };
  // The row's block is seldom more than a few on, and the lines in between are near.
  for (int tries = 0; tries < 4; ++tries, ++guess) {
    if (!starts_by_row(guess[1])) return guess;
  }
  return std::partition_point(guess + 1, last + 1, starts_by_row) - 1;
}

u64 RunTable::next_with(u64 row, u32 base) const {
  const Spot spot = locate(row);
  const RunBlock& block = *spot.block;
  const u32 later = block.runs_with(base) & ~low_mask(block.run_at(spot.offset));
  if (const int run = std::countr_zero(later); later != 0 && block.bounds[run] < block.bounds[run + 1]) {
    return row - spot.offset + block.bounds[run];
  }
  // Galloping makes the cost follow the distance.
  const u64 image = image_of_next(spot, base);
  const auto has_none_before = [&](u64 other) {
    return other < row_count() && image_of_next(locate(other), base) == image;
  };
  u64 leap = 1;
  for (; has_none_before(row + leap); leap *= 2) row += leap;
  for (leap /= 2; leap > 0; leap /= 2) row += has_none_before(row + leap) ? leap : 0;
  return row;
}

u64 RunTable::separators_before(u64 row) const {
  const Spot spot = locate(row);
  for (u32 base = 0; base < kBaseCount; ++base) row -= image_of_next(spot, base) - span_rank(0, base);
  return row;
}

}  // namespace tseed
