#pragma once

#include <algorithm>
#include <functional>
#include <future>
#include <span>
#include <vector>

#include "core/support/integers.hpp"

namespace tseed {

/// Runs tasks on a fixed number of threads, reports progress and carries cancellation.
class Workers {
 public:
  /// Returns false to cancel. Called only on the thread that called into Workers. A total of 0 means unknown.
  using Observer = std::function<bool(const char* stage, u64 done, u64 total)>;

  explicit Workers(u32 threads, Observer observer = {})
      : threads_(std::max(threads, 1U)), observer_(std::move(observer)) {}

  [[nodiscard]] u32 threads() const { return threads_; }

  /// Throws Fault::kCancelled if the observer asks for it.
  void report(const char* stage, u64 done, u64 total) const;

  /// Calls task(0) to task(count - 1) and rethrows the first failure. A null stage reports nothing.
  void run(const char* stage, u64 count, const std::function<void(u64)>& task) const {
    run_numbered(stage, count, [&](u64 i, u32) { task(i); });
  }
  /// The same, with the number of the thread as a second argument, for what it keeps from task to task.
  void run_numbered(const char* stage, u64 count, const std::function<void(u64, u32)>& task) const;

  /// Calls task(begin, end) on pieces of [0, size) that start at multiples of `piece`.
  void run_ranges(const char* stage, u64 size, u64 piece, const std::function<void(u64, u64)>& task) const {
    run(stage, divide_up(size, piece), [&](u64 i) { task(i * piece, std::min(size, (i + 1) * piece)); });
  }

  /// Calls make(i, piece) for each i below `count`, and use(piece) in that order. One thread uses a wave of pieces
  /// while the others make the next, which has `per_thread` for each thread. make() gets a piece that was used before.
  template <class Piece, class Make, class Use>
  void run_in_order(const char* stage, u64 count, u64 per_thread, Make make, Use use) const {
    const u64 wave = per_thread * threads_;
    std::vector<Piece> made(wave);
    std::vector<Piece> waiting(wave);
    for (u64 first = 0, waiting_count = 0; first < count || waiting_count > 0; made.swap(waiting)) {
      report(stage, first, count);
      const u64 made_count = std::min(wave, count - first);
      run(nullptr, 1 + made_count, [&](u64 task) {
        if (task > 0) return make(first + task - 1, made[task - 1]);
        for (u64 i = 0; i < waiting_count; ++i) use(waiting[i]);
      });
      first += waiting_count = made_count;
    }
  }

  /// Lets a task run beside the caller, or where there is one thread, when the caller asks for its result.
  /// Beside the caller, its reports are dropped. The future waits for a running task when it is destroyed.
  [[nodiscard]] std::future<void> start(const std::function<void()>& task) const;

  /// Sorts in place: splits at medians until every thread has pieces, then sorts the pieces.
  template <class T, class Less>
  void sort(const char* stage, std::vector<T>& items, Less less) const {
    constexpr u64 kSmallestPiece = 1 << 14;
    std::vector<std::span<T>> pieces{items};
    while (pieces.size() < u64{2} * threads_ && pieces.front().size() > kSmallestPiece) {
      std::vector<std::span<T>> halves(2 * pieces.size());
      run(nullptr, pieces.size(), [&](u64 i) {
        const std::size_t middle = pieces[i].size() / 2;
        std::nth_element(pieces[i].begin(), pieces[i].begin() + middle, pieces[i].end(), less);
        halves[2 * i] = pieces[i].first(middle);
        halves[2 * i + 1] = pieces[i].subspan(middle);
      });
      pieces = std::move(halves);
    }
    run(stage, pieces.size(), [&](u64 i) { std::sort(pieces[i].begin(), pieces[i].end(), less); });
  }

 private:
  u32 threads_;
  Observer observer_;
};

}  // namespace tseed
