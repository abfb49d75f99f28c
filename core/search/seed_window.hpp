#pragma once

#include "core/support/integers.hpp"

namespace tseed {

/// How far Gagie's forward-backward search (2024) has come. find_smems() in plain_search.hpp is its plain twin.
///
/// Invariant: every seed that starts before `start` has been reported, and the last one ended at `last_end`. So the
/// next seed holds the window [start, end()), or starts later. If a search to the left from the window's end fails,
/// `start` moves to where it did. If the window occurs, extending it to the right gives the next SMEM.
struct SeedWindow {
  SeedWindow() = default;
  SeedWindow(i64 first, i64 shortest) : start(first), last_end(first), min_length(shortest) {}

  [[nodiscard]] i64 end() const { return std::max(start + min_length, last_end + 1); }

  /// A search to the left from end() has got to `at`. Returns whether the window occurs.
  bool take_left_search(i64 at) {
    const i64 from = end();
    start = at;
    return from - at >= min_length;
  }

  /// A search to the right from `start` has got to `match_end`. Returns whether that is a seed.
  bool take_right_search(i64 match_end) {
    const bool is_seed = match_end >= end();
    if (is_seed) last_end = match_end;
    ++start;
    return is_seed;
  }

  i64 start = 0;
  i64 last_end = 0;
  i64 min_length = 0;
};

}  // namespace tseed
