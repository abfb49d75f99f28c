#pragma once

#include "core/index/stepper.hpp"
#include "core/support/bases.hpp"

namespace tseed {

/// Gagie's forward-backward search (2024) on one stretch of a query, with nothing in flight: the batched search's twin.
///
/// Calls report(start, end, state) for each longest stretch of query[begin, end) that has at least min_length bases
/// and that `accepts`. The query is its own reverse complement, and the state reported is that of the stretch's.
/// accepts(state, at, length) judges query[at, at + length); it must hold for the parts of whatever it holds for.
template <class Accepts, class Report>
void search_plainly(const Stepper& stepper, PackedBases query, i64 query_length, i64 begin, i64 end, i64 min_length,
                    Accepts accepts, Report report) {
  Stepper::State state;
  const auto search_left = [&](i64 limit, i64 from) {
    std::optional<Stepper::State> longer = stepper.start(query[from - 1]);
    i64 at = from;
    while (longer && accepts(*longer, at - 1, from - at + 1)) {
      state = *longer;
      --at;
      if (at == limit || !stepper.step(*longer, query[at - 1])) break;
    }
    return at;
  };
  for (i64 start = begin, window_end = begin + min_length; window_end <= end;) {
    start = search_left(start, window_end);
    if (window_end - start >= min_length) {
      const i64 match_end = query_length - search_left(query_length - end, query_length - start);
      if (match_end >= window_end) report(start, match_end, state);
      window_end = std::max(window_end, match_end + 1);
      ++start;
    }
    window_end = std::max(window_end, start + min_length);
  }
}

}  // namespace tseed
