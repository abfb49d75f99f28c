#pragma once

#include "core/search/backward_search.hpp"

namespace tseed {

// The r-index's backward search: a step for each base, until the rows lie in an entrance.

inline Phase BackwardSearch::arrive(SearchContext& context) {
  const MoveTable& moves = context.index.moves;
  moves.settle(rows_);
  if (context.min_count > 1 && moves.count(rows_) < context.min_count) {
    rows_ = rows_before_;
    toehold_ = toehold_before_;
    ++at_;
    return Phase::kSearched;
  }
  if (at_ == limit_) return Phase::kSearched;
  if (at_ > enter_at_) return step(context);
  if (is_entry_planned_) return enter_as_planned(context);
  if (moves.meets_entrance(rows_.top.run) && moves.meets_entrance(rows_.bottom.run) &&
      at_ - limit_ >= kFewestBasesToEnter) {
    context.index.tunnels.entrances().prefetch_bucket(moves.key(rows_.top));
    return Phase::kFindBucket;
  }
  return step(context);
}

inline Phase BackwardSearch::step(SearchContext& context) {
  const MoveTable& moves = context.index.moves;
  ++context.counters.steps;
  if (context.min_count > 1) {
    rows_before_ = rows_;
    toehold_before_ = toehold_;
  }
  Interval rows = rows_;
  if (!moves.narrow(rows, context.query[at_ - 1])) return Phase::kSearched;
  if (rows.top.run != rows_.top.run) toehold_ = {rows.top.run, at_, Toehold::Source::kRunHead};
  rows_ = {moves.follow(rows.top), moves.follow(rows.bottom)};
  --at_;
  return wait_for_rows(context);
}

inline Phase BackwardSearch::wait_for_rows(const SearchContext& context) const {
  context.index.moves.prefetch_rows(rows_);
  return Phase::kStep;
}

}  // namespace tseed
