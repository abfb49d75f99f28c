#pragma once

#include "core/search/backward_search.hpp"

namespace tseed {

// The paper's jump: compare the query with R, subtract the marks, and arrive in the next entrance.

inline Phase BackwardSearch::jump(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  const i64 length = tunnels.length();
  const i64 position = at_ + diagonal_;
  const i64 agreement = common_suffix(context.query, at_, context.index.catalog.reference(), position,
                                      std::min({at_ - limit_, position, kJumpsPerTurn * length}));
  const i64 stop = at_ - agreement;
  while (at_ - stop >= length) {
    const Node node = tunnels.node(node_);
    if (node.mark_count != 0) {
      if (node.is_closed()) return leave(context, at_);
      const Passage passage = pass(context, node, length);
      // The query follows R, but too few rows do. The match ends somewhere in this jump.
      if (inside_.size() - passage.lost < context.min_count) return leave(context, kNever);
      move_toehold(context, passage);
      inside_.begin -= passage.lost_above;
      inside_.end -= passage.lost_above + passage.lost;
    }
    inside_.begin += node.exit;
    inside_.end += node.exit;
    node_ -= tunnels.nodes_per_jump();
    at_ -= length;
    ++context.counters.jumps;
  }
  return agreement < kJumpsPerTurn * length ? end_inside(context, at_ - stop) : start_jumping(context);
}

inline Passage BackwardSearch::pass(const SearchContext& context, const Node& node, i64 bases) const {
  const Tunnels& tunnels = context.index.tunnels;
  return context.keeps_toehold ? tunnels.pass<true>(node_, node, inside_, bases)
                               : tunnels.pass<false>(node_, node, inside_, bases);
}

/// A row becomes the top one when the row above it leaves, and it then starts a run.
inline void BackwardSearch::move_toehold(const SearchContext& context, const Passage& passage) {
  if (passage.top != inside_.begin)
    toehold_ = {context.index.tunnels.top(node_) + passage.top, at_, Toehold::Source::kRow};
}

inline Phase BackwardSearch::start_jumping(SearchContext& context) {
  is_persistent_ |= end_ - at_ >= kLongMatch;
  prefetch_nodes(context, kJumpsPerTurn);
  prefetch_marks(context);
  return Phase::kJump;
}

}  // namespace tseed
