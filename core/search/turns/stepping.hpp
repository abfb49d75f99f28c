#pragma once

#include "core/search/backward_search.hpp"

namespace tseed {

// The r-index's backward search: a step for each base, until it is time to try a tunnel.

inline Phase BackwardSearch::step(SearchContext& context) {
  const RunTable& runs = context.index.runs;
  ++context.counters.steps;
  const u32 base = context.query[at_ - 1];
  const RunTable::Spot top = runs.settle(top_);
  const Interval rows = runs.step(rows_, top, base);
  if (rows.size() < context.min_count) return Phase::kSearched;
  if (context.keeps_toehold && rows.size() < rows_.size() && RunTable::letter(top) != base) {
    toehold_ = {rows_.begin, at_, Toehold::Source::kBelowRow};
  }
  rows_ = rows;
  --at_;
  return arrive(context);
}

/// Goes on from rows_, the interval of query[at_, end_).
inline Phase BackwardSearch::arrive(SearchContext& context) {
  if (at_ > std::max(limit_, enter_at_)) return aim_at_rows(context);
  return at_ == limit_ ? Phase::kSearched : Phase::kEnter;
}

inline Phase BackwardSearch::aim_at_rows(SearchContext& context) const {
  context.index.runs.prefetch_directory(rows_.begin, context.fetch);
  return Phase::kLocate;
}

inline Phase BackwardSearch::locate(SearchContext& context) {
  top_ = context.index.runs.guess(rows_.begin);
  context.index.runs.prefetch_blocks(rows_, top_, context.fetch);
  return Phase::kStep;
}

}  // namespace tseed
