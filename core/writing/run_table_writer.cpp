#include "core/index/run_table.hpp"
#include "core/writing/writers.hpp"

namespace tseed {
namespace {

/// Packs runs into blocks, and calls visit(block, its first row, the count of each base before it) for each.
template <class Visit>
class BlockPacker {
 public:
  explicit BlockPacker(Visit visit) : visit_(visit) {}

  void add(u32 letter, u64 rows) {
    while (rows > 0) {
      if (letter != kNoBase && (used_ == RunBlock::kRuns || block_.bounds[used_] < offset_)) start_block();
      const u64 taken = std::min(rows, RunTable::kSpanRows - offset_);
      rows -= taken;
      row_ += taken;
      offset_ += taken;
      if (letter != kNoBase) {
        block_.letters[used_ / 8] |= (letter & 1) << (used_ % 8);
        block_.letters[(RunBlock::kRuns + used_) / 8] |= (letter >> 1) << (used_ % 8);
        block_.bounds[++used_] = offset_;
        counts_[letter] += taken;
      }
      if (offset_ < RunTable::kSpanRows) continue;
      offset_ = 0;
      span_counts_ = counts_;
      start_block();
    }
  }

  /// The last block also holds the row just past the end.
  void finish() { start_block(); }

 private:
  void start_block() {
    std::fill(block_.bounds.begin() + used_, block_.bounds.end(), block_.bounds[used_]);
    block_.ranks[block_.letter(0)] -= block_.bounds[0];
    visit_(block_, first_row_, first_counts_);
    block_ = {};
    block_.bounds[0] = offset_;
    for (u32 base = 0; base < kBaseCount; ++base) block_.ranks[base] = counts_[base] - span_counts_[base];
    used_ = 0;
    first_row_ = row_;
    first_counts_ = counts_;
  }

  Visit visit_;
  RunBlock block_{};
  u32 used_ = 0;
  u64 first_row_ = 0;
  u64 row_ = 0;
  u64 offset_ = 0;
  std::array<u64, kBaseCount> counts_{};
  std::array<u64, kBaseCount> span_counts_{};
  std::array<u64, kBaseCount> first_counts_{};
};

template <class Visit>
void for_each_block(const Replay<u32, u64>& runs, Visit visit) {
  BlockPacker packer(visit);
  runs([&](u32 letter, u64 rows) { packer.add(letter, rows); });
  packer.finish();
}

class DirectoryWriter {
 public:
  DirectoryWriter(std::span<RunTable::DirectoryEntry> entries) : entries_(entries) {}

  /// Says that the cells before `end` which have no guess yet start in this block.
  void fill(u64 end, u64 block) {
    for (; cell_ < end; ++cell_) {
      if (cell_ % 64 == 0) {
        entries_[cell_ / 64].block = guess_ = block;
      } else if (guess_ < block) {
        // A guess gains at most one block a cell, and catches up in the cells that follow.
        entries_[cell_ / 64].increments |= u64{1} << (cell_ % 64);
        ++guess_;
      }
    }
  }

 private:
  std::span<RunTable::DirectoryEntry> entries_;
  u64 cell_ = 0;
  u64 guess_ = 0;
};

}  // namespace

void write_run_table(const Replay<u32, u64>& runs, IndexImage& image) {
  Parameters& parameters = image.parameters();
  const u64 rows = parameters.rows();
  u64 count = 0;
  std::array<u64, kBaseCount> letter_rows{};
  for_each_block(
      [&](const auto& add) {
        runs([&](u32 letter, u64 length) {
          if (letter != kNoBase) letter_rows[letter] += length;
          add(letter, length);
        });
      },
      [&](const RunBlock&, u64, const auto&) { ++count; });
  // More cells would make fewer guesses short, but a directory that stays in the cache gains more.
  constexpr u64 kLeastCellsPerBlock = 4;
  parameters.cell_bits = std::min<u64>(bits_for(rows / count / kLeastCellsPerBlock) - 1, RunTable::kMostCellBits);

  // The first rows of a base are that base followed by a separator. No row leads to them, so LF starts below them.
  std::array<u64, kBaseCount> first_images{};
  u64 rows_through = 0;
  for (u32 base = 0; base < kBaseCount; ++base) {
    rows_through += parameters.base_rows[base];
    first_images[base] = rows_through - letter_rows[base];
  }

  const std::span<RunBlock> blocks = image.put_records<RunBlock>(Section::kRunBlocks, count + 1);
  PackedVector& span_ranks = image.put(Section::kSpanRanks, RunTable::span_count(rows) * kBaseCount,
                                       static_cast<u32>(round_up(parameters.position_bits, 8)));
  const auto entries = image.put_records<RunTable::DirectoryEntry>(
      Section::kRunDirectory, RunTable::cell_of(rows, parameters.cell_bits) / 64 + 2);
  DirectoryWriter directory(entries);
  u64 next = 0;
  for_each_block(runs, [&](const RunBlock& block, u64 row, const std::array<u64, kBaseCount>& counts) {
    if (next > 0) directory.fill(RunTable::cell_of(row - 1, parameters.cell_bits) + 1, next - 1);
    blocks[next++] = block;
    for (u32 base = 0; base < kBaseCount && block.bounds[0] == 0; ++base) {
      span_ranks.set(row / RunTable::kSpanRows * kBaseCount + base, first_images[base] + counts[base]);
    }
  });
  directory.fill(entries.size() * 64, count - 1);
}

}  // namespace tseed
