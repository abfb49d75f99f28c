#pragma once

#include <array>
#include <atomic>
#include <optional>
#include <vector>

#include "core/index/reference_map.hpp"
#include "core/support/bases.hpp"
#include "core/support/files.hpp"

namespace tseed {

/// The first bases of a row's suffix: kContextLength of them, or as many as precede a separator.
struct Context {
  /// The first base in the highest bits, zero-filled.
  u64 bases : 56;
  u64 length : 8;

  [[nodiscard]] u32 first_base() const { return bases >> (2 * kContextLength - 2); }
  /// The reverse complement of the first k bases, in the order of PackedBases.
  [[nodiscard]] u64 reversed_prefix(u64 k) const {
    return ~(u64{bases} >> (2 * (kContextLength - k))) & low_mask(2 * k);
  }
  bool operator==(const Context&) const = default;
};

/// Adjacent BWT rows with one letter and one context, that all map to the same base of R.
struct RowBlock {
  u64 rows;
  TextPos first;
  TextPos last;
  Context context;
  u8 letter;
};

/// A maximal run with the positions of its first and last rows.
/// A row with the letter kNoBase is a run of its own, and so that searches can start there, so is the first row of
/// each base the first of a run.
struct SampledRun {
  Uint48 rows;
  Uint48 first;
  Uint48 last;
  u8 letter : 4;
  u8 first_base : 4;

  /// Takes in the run below if the two are one.
  bool absorb(const SampledRun& below) {
    if (letter != below.letter || letter == kNoBase || first_base != below.first_base) return false;
    rows = rows + below.rows;
    last = below.last;
    return true;
  }
};
static_assert(sizeof(SampledRun) == 19);

struct StoredBreak {
  Context context;
  Uint48 row;
  Uint48 position;
};

/// The run-length BWT with its samples, in a scratch file, so that it need not share memory with what made it.
/// It is written in slices of consecutive rows, each by one thread. No context spans two slices.
class RunStore {
 public:
  class Writer;

  explicit RunStore(const std::string& directory) : file_(File::create_scratch(directory)) {}

  void set_slice_count(u64 count) { slices_.resize(count); }

  template <class Visit>
  void for_each_run(Visit visit) const {
    std::optional<SampledRun> open;
    for (const Slice& slice : slices_) {
      read<SampledRun>(slice.runs, [&](const SampledRun& run) {
        if (open && open->absorb(run)) return;
        if (open) visit(*open);
        open = run;
      });
    }
    if (open) visit(*open);
  }

  /// In row order.
  template <class Visit>
  void for_each_break(Visit visit) const {
    u64 rows_above = 0;
    for (const Slice& slice : slices_) {
      read<StoredBreak>(slice.breaks, [&](const StoredBreak& stored) {
        visit(StoredBreak{stored.context, stored.row + rows_above, stored.position});
      });
      rows_above += slice.rows;
    }
  }

  /// Each distinct context once.
  template <class Visit>
  void for_each_context(Visit visit) const {
    for (const Slice& slice : slices_) read<Context>(slice.contexts, visit);
  }
  [[nodiscard]] u64 context_count() const;

 private:
  struct Extent {
    u64 offset;
    u64 count;
  };
  struct Slice {
    std::vector<Extent> runs;
    std::vector<Extent> breaks;
    std::vector<Extent> contexts;
    u64 rows = 0;
  };

  template <class T, class Visit>
  void read(const std::vector<Extent>& extents, Visit&& visit) const {
    std::vector<T> items;
    for (const Extent& extent : extents) {
      items.resize(extent.count);
      file_.read_at(extent.offset, items.data(), items.size() * sizeof(T));
      for (const T& item : items) visit(item);
    }
  }

  File file_;
  std::atomic<u64> file_bytes_{0};
  std::vector<Slice> slices_;
};

/// Turns the blocks of one slice into runs, breaks and contexts.
class RunStore::Writer {
 public:
  Writer(RunStore& store, u64 slice, const ReferenceMap& map)
      : store_(store), slice_(store.slices_[slice]), map_(map) {}

  void add(const RowBlock& block);
  void finish();

 private:
  template <class T>
  void append(const T& item, std::vector<T>& buffer, std::vector<Extent>& extents);
  template <class T>
  void flush(std::vector<T>& buffer, std::vector<Extent>& extents);

  RunStore& store_;
  Slice& slice_;
  const ReferenceMap& map_;
  u64 rows_ = 0;
  std::vector<SampledRun> runs_;
  std::vector<StoredBreak> breaks_;
  std::vector<Context> contexts_;
  /// Of the last block. Its target in R is looked up only when the next block shares its context.
  Context context_{};
  TextPos position_;
  std::optional<i64> target_;
};

}  // namespace tseed
