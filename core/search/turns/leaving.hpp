#pragma once

#include "core/search/backward_search.hpp"

namespace tseed {

// Where the query stops following R: the match ends inside the tunnel, or gets its rows back and steps on.

/// The query follows R for fewer than ℓ more bases. The match ends there, unless a row leaves R as the query does.
inline Phase BackwardSearch::end_inside(SearchContext& context, i64 bases) {
  if (at_ == limit_) return leave(context, kNever);
  const Tunnels& tunnels = context.index.tunnels;
  const Node node = tunnels.node(node_);
  const i64 stop = at_ - bases;
  Passage passage{.top = inside_.begin};
  if (node.mark_count != 0) {
    if (node.is_closed()) return leave(context, at_ - 1);
    if (stop > limit_) {
      const Branch branch = tunnels.branch(node_, node, inside_, bases, context.query[stop - 1]);
      if (branch.begin < branch.end) return take_branch(context, branch, stop - 1);
    }
    passage = pass(context, node, bases);
  }
  const u64 count = inside_.size() - passage.lost;
  if (count < context.min_count || needs_rows(context, stop, count)) return leave(context, kNever);
  move_toehold(context, passage);
  rows_ = {0, count};
  has_rows_ = false;
  at_ = stop;
  context.counters.jumps += bases > 0 ? 1 : 0;
  return Phase::kSearched;
}

/// The query leaves R as some rows do, and reaches `at` with them.
inline Phase BackwardSearch::take_branch(SearchContext& context, const Branch& branch, i64 at) {
  // Only steps can tell how far enough rows go.
  if (branch.end - branch.begin < context.min_count) return leave(context, kNever);
  ++context.counters.jumps;
  if (branch.top != inside_.begin)
    toehold_ = {context.index.tunnels.top(node_) + branch.top, at_, Toehold::Source::kRow};
  rows_ = {branch.begin, branch.end};
  at_ = at;
  if (at - limit_ > kBasesPerWord) follows_near_diagonal(context, at);
  plan_entry(context, at);
  return arrive(context);
}

inline bool BackwardSearch::needs_rows(const SearchContext& context, i64 at, u64 count) const {
  using RowsFor = SearchContext::RowsFor;
  if (context.rows_for == RowsFor::kNone || !is_reported_) return false;
  if (context.rows_for == RowsFor::kAll) return true;
  return count > 1 && (context.rows_for == RowsFor::kSeveral || end_ - at < context.index.breaks.context_length() ||
                       context.index.breaks.repeats().may_hold(context.query.some_at(at)));
}

inline Phase BackwardSearch::leave(SearchContext& context, i64 enter_again_at) {
  const u64 top = context.index.tunnels.top(node_);
  rows_ = {top + inside_.begin, top + inside_.end};
  enter_at_ = enter_again_at;
  return arrive(context);
}

}  // namespace tseed
