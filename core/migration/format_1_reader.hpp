#pragma once

#include "core/index/index_file.hpp"
#include "core/index/rank_index.hpp"
#include "core/support/bases.hpp"

namespace tseed::format_1 {

// The layout of format 1, which is fixed for good. It has the container of the current format.

enum Id : u32 {
  kParameters = 0,
  kRuns = 11,
  kRunRows,
  kSampleBuckets = 14,
  kSamplePositions = 16,
  kPhiBuckets,
  kPhiShifts = 19,
  kNodes = 24,
  kNodeTops,
  kMarks = 27,
  kSideExits = 29,
  kBreakBuckets = 37,
};

inline constexpr std::array kNames = {"parameters",
                                      "names",
                                      "name_starts",
                                      "sequence_lengths",
                                      "sequence_genomes",
                                      "fragment_buckets",
                                      "fragment_keys",
                                      "fragment_starts",
                                      "fragment_sequences",
                                      "fragment_offsets",
                                      "reference",
                                      "runs",
                                      "run_rows",
                                      "letter_skips",
                                      "sample_buckets",
                                      "sample_keys",
                                      "sample_positions",
                                      "phi_buckets",
                                      "phi_keys",
                                      "phi_shifts",
                                      "kmer_intervals",
                                      "kmer_toeholds",
                                      "presence_filter",
                                      "anchors",
                                      "nodes",
                                      "node_tops",
                                      "node_toeholds",
                                      "marks",
                                      "mark_toeholds",
                                      "side_exits",
                                      "entrance_buckets",
                                      "entrance_keys",
                                      "entrance_nodes",
                                      "segment_buckets",
                                      "segment_keys",
                                      "segment_starts",
                                      "segment_targets",
                                      "break_buckets",
                                      "break_keys",
                                      "break_positions",
                                      "repeat_filter"};

struct StoredParameters {
  u64 sequences, reference_sequences, genomes, fragments, text_length, reference_length;
  std::array<u64, 4> base_rows;
  u64 bwt_runs, run_length_bits, sample_spacing, table_k, filter_k, minimizer_k, tunnel_length, stride, depth, copies;
  u64 open_nodes, entrance_rows, marked_rows;
};
static_assert(sizeof(StoredParameters) == 23 * sizeof(u64));

struct StoredNode {
  static constexpr u64 kClosed = 255;

  u64 rows : 24;
  /// Counted in the entrance a jump on.
  u64 exit : 24;
  u64 depth : 8;
  u64 reach : 8;
  u64 first_mark : 48;
  u64 narrowing_count : 8;
  u64 mark_count : 8;
};
static_assert(sizeof(StoredNode) == 16);

struct StoredMark {
  u64 start : 24;
  u64 rows : 24;
  u64 distance : 8;
  u64 letter : 8;
};
static_assert(sizeof(StoredMark) == 8);

/// Reads the sections that have changed since.
///
/// A run is a word that holds, from the lowest bit: its letter (3), two flags, and its length less one
/// (run_length_bits). A row is stored as a key: its run shifted left by those bits, plus its offset in the run.
class Reader {
 public:
  explicit Reader(const FileContents& file) : file_(file) {
    for (u32 id = 0; id < kNames.size(); ++id) require_consistent(file.arrays[id].width() != 0, "section table");
    require_consistent((*this)[kParameters].width() == 64 && (*this)[kParameters].bytes() >= sizeof parameters_,
                       "parameters");
    parameters_ = *(*this)[kParameters].data<StoredParameters>();
    runs_ = records<u64>(kRuns);
    require_consistent(
        parameters_.run_length_bits <= 20 && (*this)[kRunRows].size() == divide_up(runs_.size(), kRunsPerRow), "runs");
  }

  [[nodiscard]] const StoredParameters& parameters() const { return parameters_; }
  const PackedArray& operator[](u32 id) const { return file_.arrays[id]; }

  template <class T>
  [[nodiscard]] std::span<const T> records(u32 id) const {
    require_consistent((*this)[id].width() == 64, kNames[id]);
    return {(*this)[id].data<T>(), (*this)[id].bytes() / sizeof(T)};
  }
  [[nodiscard]] u64 item(u32 id, u64 number) const {
    require_consistent(number < (*this)[id].size(), kNames[id]);
    return (*this)[id][number];
  }

  [[nodiscard]] u64 run_count() const { return runs_.size(); }
  [[nodiscard]] u32 letter(u64 run) const { return std::min<u32>(runs_[run] & 7, kNoBase); }
  [[nodiscard]] u64 length(u64 run) const { return ((runs_[run] >> 5) & low_mask(parameters_.run_length_bits)) + 1; }

  [[nodiscard]] u64 first_row(u64 run) const {
    require_consistent(run < runs_.size(), "runs");
    u64 row = (*this)[kRunRows][run / kRunsPerRow];
    for (u64 before = run - run % kRunsPerRow; before < run; ++before) row += length(before);
    return row;
  }
  [[nodiscard]] u64 row_of(u64 key) const {
    return first_row(key >> parameters_.run_length_bits) + (key & low_mask(parameters_.run_length_bits));
  }
  /// For a caller that will soon ask for a key's row.
  void prefetch_row(u64 key) const {
    const u64 run = std::min<u64>(key >> parameters_.run_length_bits, runs_.size());
    (*this)[kRunRows].prefetch_item(run / kRunsPerRow);
    prefetch(runs_.data() + run - run % kRunsPerRow);
    prefetch(runs_.data() + run);
  }

  /// Calls visit(key, its item in the section after the set) for each member of a set, in order.
  template <class Visit>
  void for_each_in_set(u32 buckets, const Visit& visit) const {
    const PackedArray& firsts = (*this)[buckets];
    require_consistent((*this)[buckets + 1].width() < 64, kNames[buckets + 1]);
    for (u64 bucket = 0, next = 0; bucket + 1 < firsts.size(); ++bucket) {
      for (; next < firsts[bucket + 1]; ++next) {
        visit((bucket << (*this)[buckets + 1].width()) | item(buckets + 1, next), item(buckets + 2, next));
      }
    }
  }

 private:
  static constexpr u64 kRunsPerRow = 16;

  const FileContents& file_;
  StoredParameters parameters_{};
  std::span<const u64> runs_;
};

}  // namespace tseed::format_1
