#pragma once

#include "core/index/run_table.hpp"

namespace tseed {

/// Searches that step side by side come in groups of at most this many.
inline constexpr u64 kStepGroup = 64;

/// Calls visit(i, the spot of the top of rows_of(i)) for each i below `count`, with their accesses overlapped.
template <class RowsOf, class Visit>
void locate_each(const RunTable& runs, u64 count, RowsOf rows_of, Visit visit) {
  std::array<RunTable::Spot, kStepGroup> tops;
  FetchQueue fetch;
  for (u64 first = 0; first < count; first += kStepGroup) {
    const u64 size = std::min(kStepGroup, count - first);
    for (u64 i = 0; i < size; ++i) runs.prefetch_directory(rows_of(first + i).begin);
    for (u64 i = 0; i < size; ++i) {
      const Interval rows = rows_of(first + i);
      runs.prefetch_block(tops[i] = runs.guess(rows.begin), fetch);
      if (runs.reaches_far(rows)) fetch(runs.guess(rows.end).block);
    }
    fetch.flush();
    // A guess is often one short, and an interval may reach the next block. Lines are too dear to fetch that unasked.
    for (u64 i = 0; i < size; ++i)
      prefetch(tops[i].block + (RunTable::lies_in_block(rows_of(first + i), tops[i]) ? 0 : 1));
    for (u64 i = 0; i < size; ++i) visit(first + i, runs.settle(tops[i]));
  }
}

}  // namespace tseed
