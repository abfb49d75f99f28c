#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/index/run_table.hpp"
#include "core/index/text.hpp"
#include "core/indexing/tools/slice_file.hpp"
#include "core/support/bases.hpp"

namespace tseed {

/// The first bases of a row's suffix: up to kLongestContext of them, and no more than precede a separator.
struct Context {
  /// The first base in the highest bits, zero-filled.
  u64 bases;
  u64 length;

  [[nodiscard]] u32 first_base() const { return bases >> (2 * kLongestContext - 2); }
  [[nodiscard]] Context cut_to(u64 most) const {
    return {bases & ~low_mask(2 * (kLongestContext - most)), std::min<u64>(length, most)};
  }
  /// The reverse complement of the first k bases, in the order of PackedBases.
  [[nodiscard]] u64 reversed_prefix(u64 k) const { return ~(bases >> (2 * (kLongestContext - k))) & low_mask(2 * k); }
  bool operator==(const Context&) const = default;
};

/// Adjacent rows with one letter, and the positions of the first and the last.
/// A row with the letter kNoBase is a run of its own. So that searches can start there, the first row of each base
/// starts a run.
struct SampledRun {
  u64 rows = 0;
  u64 first = 0;
  u64 last = 0;
  u8 letter = kNoBase;
  u8 first_base = 0;

  [[nodiscard]] bool goes_on_with(const SampledRun& below) const {
    return letter == below.letter && letter != kNoBase && first_base == below.first_base;
  }
};

/// Which breaks are stored. Each costs `gap` rows of a credit, which the rows of its context earn. A context starts
/// with `burst` such payments, and can save no more than twice that.
struct BreakThinning {
  /// With so many rows between them, stored breaks take under two bits for each row.
  static constexpr u64 kSparseGap = 22;

  u64 gap;
  u64 burst;
};

struct StoredBreak {
  u64 row;
  TextPos position;
  u64 reach;
};

/// The run-length BWT with its samples, in scratch files, so that it need not share memory with what made it.
/// RunWriters write it in slices of consecutive rows. No context spans two slices, but a run may.
class RunStore {
 public:
  /// Each has a file, which is freed when it has been used.
  enum class Part { kLengths, kHeads, kTails, kKmers, kRepeats, kBreaks };
  /// The runs are counted by the positions of their first and last rows, in this many cells of T.
  static constexpr u32 kCellBits = 14;

  RunStore(const std::string& directory, const Parameters& parameters, BreakThinning thinning);

  void set_slice_count(u64 count);
  /// Joins the runs that span slices, and fills in the counts of rows and runs. Only then can it be read.
  void seal(Parameters& parameters);
  void free(Part part) { files_[static_cast<u32>(part)].reset(); }

  [[nodiscard]] u64 slice_count() const { return slices_.size(); }
  [[nodiscard]] u64 count(Part part) const { return totals_[static_cast<u32>(part)]; }
  [[nodiscard]] u64 cell_of(u64 position) const { return position >> cell_shift_; }
  /// For kHeads or kTails.
  [[nodiscard]] const std::vector<u64>& cell_sizes(Part part) const {
    return cell_sizes_[part == Part::kHeads ? 0 : 1];
  }

  // A maximal run belongs to the slice in which it starts.
  [[nodiscard]] u64 first_run(u64 slice) const { return slices_[slice].first_run; }
  [[nodiscard]] u64 run_count(u64 slice) const {
    return slices_[slice].counts[0] - (slices_[slice].has_top_above ? 1 : 0);
  }
  [[nodiscard]] u64 first_row(u64 slice) const { return slices_[slice].first_row; }
  /// The slice of the run that holds a row.
  [[nodiscard]] u64 slice_at(u64 row) const;
  /// The position of the row that follows a slice's runs, or 0.
  [[nodiscard]] u64 next_head(u64 slice) const { return slices_[slice].next_head; }

  /// Reads slices, for one thread. What it returns is valid until the next call of the same function.
  class Reader {
   public:
    struct Run {
      u64 rows;
      u64 letter;
    };

    explicit Reader(const RunStore& store) : store_(store) {}

    std::span<const Run> runs(u64 slice);
    /// The positions of the runs' first rows, and of their last.
    std::span<const u64> heads(u64 slice) { return positions(Part::kHeads, slice, heads_); }
    std::span<const u64> tails(u64 slice);
    /// For kKmers, each distinct context cut to kShortestContext. For kRepeats, each that has a break.
    std::span<const Context> contexts(Part part, u64 slice);
    std::span<const StoredBreak> breaks(u64 slice);

   private:
    const u8* read(Part part, u64 slice);
    std::span<u64> positions(Part part, u64 slice, std::vector<u64>& numbers);

    const RunStore& store_;
    std::vector<u8> bytes_;
    std::vector<Run> runs_;
    std::vector<u64> heads_;
    std::vector<u64> tails_;
    std::vector<Context> contexts_;
    std::vector<StoredBreak> breaks_;
  };

 private:
  friend class RunWriter;
  static constexpr u32 kPartCount = 6;

  struct Slice {
    /// The items of each part, at the time that the slice was written.
    std::array<u64, kPartCount> counts{};
    std::array<u64, kBaseCount> base_rows{};
    SampledRun top;
    u64 second_head = 0;
    SampledRun bottom;
    /// What seal() finds. The bottom run is then whole.
    u64 rows_above = 0;
    bool has_top_above = false;
    u64 first_run = 0;
    u64 first_row = 0;
    u64 next_head = 0;
  };

  [[nodiscard]] u64 context_length(Part part) const {
    return part == Part::kKmers ? kShortestContext : context_length_;
  }

  u32 position_bits_;
  u32 cell_shift_;
  u64 context_length_;
  BreakThinning thinning_;
  std::array<std::unique_ptr<SliceFile>, kPartCount> files_;
  std::vector<Slice> slices_;
  std::array<u64, kPartCount> totals_{};
  std::array<std::vector<u64>, 2> cell_sizes_;
};

}  // namespace tseed
