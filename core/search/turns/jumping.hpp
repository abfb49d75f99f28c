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
    const Node& node = tunnels.nodes()[node_];
    if (node.mark_count != 0) {
      if (node.mark_count == Node::kClosed) return leave(context, at_ - 1);
      const Passage passage = pass(context, length);
      // The query follows R, but too few rows do. The match ends somewhere in this jump.
      if (inside_.end - inside_.begin - passage.lost < context.min_count) return leave(context, kNever);
      move_toehold(passage);
      inside_.begin -= passage.lost_above;
      inside_.end -= passage.lost_above + passage.lost;
    }
    inside_.begin += node.exit;
    inside_.end += node.exit;
    node_ -= tunnels.nodes_per_jump();
    at_ -= length;
    has_rows_ = false;
    ++context.counters.jumps;
  }
  if (agreement < kJumpsPerTurn * length) return end_inside(context, at_ - stop);
  prefetch_nodes(context, kJumpsPerTurn);
  prefetch_marks(context);
  return Phase::kJump;
}

inline Passage BackwardSearch::pass(const SearchContext& context, i64 bases) const {
  const Tunnels& tunnels = context.index.tunnels;
  const Node& node = tunnels.nodes()[node_];
  return context.keeps_toehold ? tunnels.pass<true>(node, inside_, bases) : tunnels.pass<false>(node, inside_, bases);
}

inline void BackwardSearch::move_toehold(const Passage& passage) {
  if (passage.mark_above_top != Passage::kTopStays) toehold_ = {passage.mark_above_top, at_, Toehold::Source::kMark};
}

inline Phase BackwardSearch::start_jumping(SearchContext& context) {
  prefetch_nodes(context, kJumpsPerTurn);
  prefetch_marks(context);
  return Phase::kJump;
}

}  // namespace tseed
