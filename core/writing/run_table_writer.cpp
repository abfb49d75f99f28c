#include "core/index/run_table.hpp"
#include "core/writing/writers.hpp"

namespace tseed {
namespace {

using BaseCounts = std::array<u64, kBaseCount>;

/// Packs runs into blocks, and calls visit(block, its first row, the count of each base before it) for each.
template <class Visit>
class BlockPacker {
 public:
  /// From the start of a span on.
  BlockPacker(Visit visit, u64 row, const BaseCounts& counts)
      : visit_(visit), first_row_(row), row_(row), counts_(counts), span_counts_(counts), first_counts_(counts) {}

  [[nodiscard]] const BaseCounts& counts() const { return counts_; }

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
  u64 first_row_;
  u64 row_;
  u64 offset_ = 0;
  BaseCounts counts_;
  BaseCounts span_counts_;
  BaseCounts first_counts_;
};

/// What a part holds, or all those before it.
struct Tally {
  u64 blocks = 0;
  BaseCounts letters{};
};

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

void write_directory(std::span<const RunBlock> blocks, IndexImage& image) {
  Parameters& parameters = image.parameters();
  // More cells would make fewer guesses short, but a directory that stays in the cache gains more.
  constexpr u64 kLeastCellsPerBlock = 4;
  parameters.cell_bits =
      std::min<u64>(bits_for(parameters.rows() / blocks.size() / kLeastCellsPerBlock) - 1, RunTable::kMostCellBits);
  const auto entries = image.put_records<RunTable::DirectoryEntry>(
      Section::kRunDirectory, RunTable::cell_of(parameters.rows(), parameters.cell_bits) / 64 + 2);
  DirectoryWriter directory(entries);
  for (u64 next = 1, span_start = 0; next < blocks.size(); ++next) {
    span_start += blocks[next].bounds[0] == 0 ? RunTable::kSpanRows : 0;
    directory.fill(RunTable::cell_of(span_start + blocks[next].bounds[0] - 1, parameters.cell_bits) + 1, next - 1);
  }
  directory.fill(entries.size() * 64, blocks.size() - 1);
}

}  // namespace

void write_run_table(const ReplayPart<u32, u64>& runs, u64 spans_per_part, IndexImage& image, const Workers& workers) {
  constexpr const char* kStage = "building the run table";
  const Parameters& parameters = image.parameters();
  const u64 spans = RunTable::span_count(parameters.rows());
  const u64 parts = divide_up(spans, spans_per_part);
  const auto pack = [&](u64 part, const BaseCounts& before, auto visit) {
    BlockPacker packer(visit, part * spans_per_part * RunTable::kSpanRows, before);
    runs(part, [&](u32 letter, u64 rows) { packer.add(letter, rows); });
    if (part + 1 == parts) packer.finish();
    return packer.counts();
  };
  std::vector<Tally> tallies(parts + 1);
  workers.run(kStage, parts, [&](u64 part) {
    u64 count = 0;
    tallies[part + 1].letters = pack(part, {}, [&](const RunBlock&, u64, const BaseCounts&) { ++count; });
    tallies[part + 1].blocks = count;
  });
  for (u64 part = 0; part < parts; ++part) {
    tallies[part + 1].blocks += tallies[part].blocks;
    for (u32 base = 0; base < kBaseCount; ++base) tallies[part + 1].letters[base] += tallies[part].letters[base];
  }

  // The first rows of a base are that base followed by a separator. No row leads to them, so LF starts below them.
  BaseCounts first_images{};
  for (u64 base = 0, rows_through = 0; base < kBaseCount; ++base)
    first_images[base] = (rows_through += parameters.base_rows[base]) - tallies.back().letters[base];

  const std::span<RunBlock> blocks = image.put_records<RunBlock>(Section::kRunBlocks, tallies.back().blocks + 1);
  PackedVector& span_ranks =
      image.put(Section::kSpanRanks, spans * kBaseCount, static_cast<u32>(round_up(parameters.position_bits, 8)));
  workers.run(kStage, parts, [&](u64 part) {
    u64 next = tallies[part].blocks;
    pack(part, tallies[part].letters, [&](const RunBlock& block, u64 row, const BaseCounts& counts) {
      blocks[next++] = block;
      for (u32 base = 0; base < kBaseCount && block.bounds[0] == 0; ++base)
        span_ranks.set_shared(row / RunTable::kSpanRows * kBaseCount + base, first_images[base] + counts[base]);
    });
  });
  write_directory(blocks.first(blocks.size() - 1), image);
}

}  // namespace tseed
