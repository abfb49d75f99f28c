#pragma once

#include "core/search/backward_search.hpp"

namespace tseed {

// Where the query stops following R: the match ends inside the tunnel, or gets its rows back and steps on.

/// The query follows R for fewer than ℓ more bases. The match ends there, unless a row leaves R as the query does.
inline Phase BackwardSearch::end_inside(SearchContext& context, i64 bases) {
  const Tunnels& tunnels = context.index.tunnels;
  const Node& node = tunnels.nodes()[node_];
  const i64 stop = at_ - bases;
  Passage passage;
  if (node.mark_count != 0 && at_ > limit_) {
    if (node.mark_count == Node::kClosed) return leave(context, at_ - 1);
    if (stop > limit_) {
      const Branch branch = tunnels.branch(node, inside_, bases, context.query[stop - 1]);
      if (branch.rows.begin < branch.rows.end) return take_branch(context, branch, stop - 1);
    }
    passage = pass(context, bases);
  }
  const u64 count = inside_.end - inside_.begin - passage.lost;
  if (count < context.min_count || needs_rows(context, stop, count)) return leave(context, kNever);
  move_toehold(passage);
  inside_.end -= passage.lost;
  at_ = stop;
  has_rows_ = false;
  context.counters.jumps += bases > 0 ? 1 : 0;
  return Phase::kSearched;
}

/// The query leaves R as some rows do, and reaches `at` with them.
inline Phase BackwardSearch::take_branch(SearchContext& context, const Branch& branch, i64 at) {
  enter_at_ = at;
  if (at - limit_ > kBasesPerWord) follows_near_diagonal(context, at);
  plan_entry(context, at);
  // Only steps can find a new toehold, or tell how far enough rows go.
  if ((context.keeps_toehold && !branch.has_top) || branch.rows.end - branch.rows.begin < context.min_count) {
    return leave(context, enter_at_);
  }
  ++context.counters.jumps;
  at_ = at;
  inside_ = branch.rows;
  return leave_by(context.index.tunnels.side_exits(), branch.mark);
}

inline bool BackwardSearch::needs_rows(const SearchContext& context, i64 at, u64 count) const {
  using RowsFor = SearchContext::RowsFor;
  if (context.rows_for == RowsFor::kNone || !is_reported_) return false;
  if (context.rows_for == RowsFor::kAll) return true;
  return count > 1 && (context.rows_for == RowsFor::kSeveral || end_ - at < kContextLength ||
                       context.index.breaks.repeats().may_hold(context.query.word_at(at)));
}

inline Phase BackwardSearch::leave(const SearchContext& context, i64 enter_again_at) {
  enter_at_ = enter_again_at;
  if (has_rows_) return Phase::kStep;
  return leave_by(context.index.tunnels.tops(), node_);
}

inline Phase BackwardSearch::leave_by(const PackedArray& tops, u64 number) {
  way_out_ = {&tops, number};
  tops.prefetch_item(number);
  return Phase::kLeave;
}

inline Phase BackwardSearch::take_rows(const SearchContext& context) {
  const Cursor top = context.index.moves.cursor((*way_out_.tops)[way_out_.number]);
  rows_ = {{top.run, top.offset + inside_.begin}, {top.run, top.offset + inside_.end - 1}};
  has_rows_ = true;
  return wait_for_rows(context);
}

}  // namespace tseed
