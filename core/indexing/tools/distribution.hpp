#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "core/indexing/means.hpp"
#include "core/indexing/tools/radix_sort.hpp"
#include "core/support/packed_vector.hpp"

namespace tseed {

/// Sorts more items than memory holds, with no use of the disk, if they can be made again at will.
///
/// Each item lies in a cell, which grows with its key, and consecutive cells make up a bin. In each pass the threads
/// share the making of the items, and keep those of some bins. They then share the sorting and the use of those bins.
/// The bins depend on the items alone, so neither the threads nor the memory can change what is made of them.
class Distribution {
 public:
  /// A pass takes no more than its share of the items, if it may have `fewest_passes`, nor more than the spare memory.
  Distribution(std::span<const u64> cell_sizes, u64 bin_items, u64 fewest_passes);

  [[nodiscard]] u64 bin_count() const { return first_cells_.size() - 1; }

  /// What a pass takes if memory allows, for items of so many bytes in all.
  static u64 wanted_bytes(u64 all_bytes, u64 fewest_passes);
  /// With less, the passes would take too long.
  static u64 least_bytes(u64 all_bytes);
  /// For the sorting of a bin of the usual size, and what its user makes of it.
  static constexpr u64 kBytesPerThread = u64{8} << 20;
  /// The making of the items is cut so finely that threads wait little for the last task.
  static constexpr u64 kTasksPerThread = 64;

  /// make(begin, end, cells, emit) must call emit(cell, item) for the items in those cells that come from some of
  /// `source_count` sources. use(bin, its sorted items, the thread's number) is called once for each bin.
  template <class T, class Make, class Use>
  void sort(const char* stage, u64 source_count, const Means& means, Make make, Use use) const {
    const std::vector<u64> passes = plan_passes(sizeof(T), means);
    u64 largest = 0;
    for (u64 i = 1; i < passes.size(); ++i) largest = std::max(largest, starts_[passes[i]] - starts_[passes[i - 1]]);
    means.memory.require(largest * sizeof(T));
    PackedVector memory(largest * sizeof(T), 8);
    std::vector<std::vector<T>> scratch(means.workers.threads());
    for (u64 i = 1; i < passes.size(); ++i) {
      const u64 first = passes[i - 1];
      means.workers.report(stage, starts_[first], starts_.back());
      gather(first, passes[i], source_count, means.workers, make, memory.data<T>());
      means.workers.run_numbered(nullptr, passes[i] - first, [&](u64 number, u32 thread) {
        const u64 bin = first + number;
        if (thread == 0) means.workers.report(stage, starts_[bin], starts_.back());
        const std::span<T> items(memory.data<T>() + (starts_[bin] - starts_[first]), starts_[bin + 1] - starts_[bin]);
        sort_by_key(items, scratch[thread]);
        use(bin, items, thread);
      });
    }
  }

 private:
  /// A thread holds so much for each bin of a pass, since it claims room there for a few items at a time.
  static constexpr u64 kHeldBytes = 512;

  /// What the threads' buffers grow to, if each meets one of the largest bins.
  [[nodiscard]] u64 working_bytes(u64 item_bytes, u64 threads) const;
  /// The first bin of each, and then their number.
  [[nodiscard]] std::vector<u64> plan_passes(u64 item_bytes, const Means& means) const;

  template <class T, class Make>
  void gather(u64 first, u64 end, u64 source_count, const Workers& workers, Make make, T* out) const {
    constexpr u64 kHeld = kHeldBytes / sizeof(T);
    struct Held {
      std::vector<T> items;
      std::vector<u8> counts;
    };
    std::vector<Held> held(workers.threads());
    std::vector<std::atomic<u64>> filled(end - first);
    const auto put_down = [&](Held& own, u64 bin) {
      const u64 count = std::exchange(own.counts[bin], 0);
      const u64 at = starts_[first + bin] - starts_[first] + filled[bin].fetch_add(count, std::memory_order_relaxed);
      std::copy_n(&own.items[bin * kHeld], count, out + at);
    };
    const Range cells{static_cast<i64>(first_cells_[first]), static_cast<i64>(first_cells_[end])};
    const u64 tasks = std::min(source_count, kTasksPerThread * workers.threads());
    workers.run_numbered(nullptr, tasks, [&](u64 task, u32 thread) {
      Held& own = held[thread];
      own.items.resize(filled.size() * kHeld);
      own.counts.resize(filled.size());
      make(task * source_count / tasks, (task + 1) * source_count / tasks, cells, [&](u64 cell, const T& item) {
        const u64 bin = bins_[cell] - first;
        own.items[bin * kHeld + own.counts[bin]] = item;
        if (++own.counts[bin] == kHeld) put_down(own, bin);
      });
    });
    for (Held& own : held) {
      for (u64 bin = 0; bin < own.counts.size(); ++bin) put_down(own, bin);
    }
  }

  u64 fewest_passes_;
  /// Of each cell.
  std::vector<u32> bins_;
  /// Of each bin, and then the end: its first cell, and the items before it.
  std::vector<u64> first_cells_{0};
  std::vector<u64> starts_{0};
};

/// How many items each of `cell_count` cells has, with make() as for Distribution::sort().
template <class Make>
std::vector<u64> count_cells(u64 cell_count, u64 source_count, const Workers& workers, Make make) {
  std::vector<std::vector<u64>> counts(workers.threads());
  const u64 tasks = std::min(source_count, Distribution::kTasksPerThread * workers.threads());
  counts[0].resize(cell_count);
  workers.run_numbered(nullptr, tasks, [&](u64 task, u32 thread) {
    counts[thread].resize(cell_count);
    make(task * source_count / tasks, (task + 1) * source_count / tasks, Range{0, static_cast<i64>(cell_count)},
         [own = counts[thread].data()](u64 cell, const auto&) { ++own[cell]; });
  });
  for (const std::vector<u64>& other : std::span(counts).subspan(1))
    std::transform(other.begin(), other.end(), counts[0].begin(), counts[0].begin(), std::plus());
  return std::move(counts[0]);
}

}  // namespace tseed
