#pragma once

#include "core/index/run_table.hpp"

namespace tseed {

/// Searches that step side by side come in groups of at most this many.
inline constexpr u64 kStepGroup = 64;

/// The guessed blocks of both ends of an interval.
struct BlockGuess {
  const RunBlock* begin = nullptr;
  const RunBlock* end = nullptr;

  BlockGuess() = default;
  BlockGuess(const RunTable& runs, Interval rows)
      : begin(runs.guess_block(rows.begin)), end(runs.guess_block(rows.end)) {
    runs.prefetch_around(rows.begin, end);
  }
};

/// Calls visit(i, begin, end) with the spots of rows_of(i), for each i below `count`, with their accesses overlapped.
template <class RowsOf, class Visit>
void locate_each(const RunTable& runs, u64 count, RowsOf rows_of, Visit visit) {
  std::array<BlockGuess, kStepGroup> guesses;
  for (u64 first = 0; first < count; first += kStepGroup) {
    const u64 size = std::min(kStepGroup, count - first);
    for (u64 i = 0; i < size; ++i) runs.prefetch_directory(rows_of(first + i).begin);
    for (u64 i = 0; i < size; ++i) guesses[i] = {runs, rows_of(first + i)};
    for (u64 i = 0; i < size; ++i) {
      const Interval rows = rows_of(first + i);
      visit(first + i, runs.settle(rows.begin, guesses[i].begin), runs.settle(rows.end, guesses[i].end));
    }
  }
}

}  // namespace tseed
