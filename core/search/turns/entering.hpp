#pragma once

#include "core/search/backward_search.hpp"

namespace tseed {

// From rows back into a tunnel. The paper asks after each step which entrance holds the rows. Here the query is
// compared with R along a diagonal, which tells beforehand where it will spell a node's string.

/// A plan looks past this many differences from R, and at this many bases after each.
inline constexpr int kMostDifferences = 4;
inline constexpr i64 kFurthestPlan = 2 * Tunnels::kLongest;
/// Where the query follows no part of R, it looks for one this often.
inline constexpr i64 kBasesBetweenLooks = 24;

/// Plans to enter at the first node at or before at_ whose string the query spells, and from which it then follows R.
/// Only bases before `from` may agree. Without such a node nearby, it plans to look again.
inline void BackwardSearch::plan_entry(const SearchContext& context, i64 from) {
  const Tunnels& tunnels = context.index.tunnels;
  const PackedBases reference = context.index.catalog.reference();
  const i64 leftmost = std::max(limit_, -diagonal_);
  for (int differences = 0; differences < kMostDifferences; ++differences) {
    if (from - leftmost < tunnels.depth() + kFewestBasesToEnter) {
      enter_at_ = leftmost > limit_ ? leftmost - 1 : kNever;
      return;
    }
    const i64 stop = from - common_suffix(context.query, from, reference, from + diagonal_,
                                          std::min(from - leftmost, kFurthestPlan));
    i64 node = tunnels.node_at(std::min(at_, from - tunnels.depth()) + diagonal_);
    for (i64 at = node * tunnels.stride() - diagonal_; at >= stop + kFewestBasesToEnter;
         at -= tunnels.stride(), --node) {
      const Node candidate = tunnels.node(node);
      if (candidate.is_closed() || at + static_cast<i64>(candidate.depth) > from) continue;
      is_entry_planned_ = true;
      enter_at_ = at;
      return;
    }
    from = stop - 1;
  }
  is_diagonal_doubted_ = true;
  enter_at_ = std::clamp(from, at_ - kBasesBetweenLooks, at_ - kFewestBasesToEnter);
}

/// The search has come to enter_at_.
inline Phase BackwardSearch::enter(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  // A k-mer table with k above the depth can take the search past the entrance.
  if (!std::exchange(is_entry_planned_, false) || at_ < enter_at_) return look_for_diagonal(context);
  node_ = tunnels.node_at(at_ + diagonal_);
  inside_ = {rows_.begin - tunnels.top(node_), rows_.end - tunnels.top(node_)};
  return start_jumping(context);
}

inline Phase BackwardSearch::look_for_diagonal(SearchContext& context) {
  const Anchors& anchors = context.index.anchors;
  if (at_ - limit_ < anchors.window()) {
    enter_at_ = kNever;
    return start_stepping(context);
  }
  // In a repeat the query keeps near the diagonal of any copy, so after a failed plan an anchor gets its say.
  if (!std::exchange(is_diagonal_doubted_, false) && diagonal_ != kNoDiagonal && follows_near_diagonal(context, at_)) {
    return aim_at_plan(context);
  }
  minimizer_ = anchors.last_stored(context.query, anchor_bases(anchors, at_));
  is_minimizer_widened_ = false;
  anchors.prefetch_slots(minimizer_, context.fetch);
  return Phase::kAnchorAgain;
}

inline Phase BackwardSearch::use_anchor_again(SearchContext& context) {
  const std::optional<Anchors::Anchor> anchor = context.index.anchors.find(minimizer_);
  if (anchor && is_inside_reference(context, at_ + anchor->diagonal)) {
    if (!anchor->repeated || is_minimizer_widened_ || diagonal_ == kNoDiagonal) diagonal_ = anchor->diagonal;
    if (!anchor->repeated) return aim_at_plan(context);
    if (widen_minimizer(context)) return Phase::kAnchorAgain;
  }
  if (diagonal_ != kNoDiagonal && follows_near_diagonal(context, at_)) return aim_at_plan(context);
  enter_at_ = at_ - kBasesBetweenLooks;
  return start_stepping(context);
}

inline Phase BackwardSearch::aim_at_plan(SearchContext& context) {
  node_ = context.index.tunnels.node_at(at_ + diagonal_);
  context.index.catalog.reference().prefetch_base(at_ + diagonal_, context.fetch);
  context.fetch(context.index.tunnels.node_address(node_));
  return Phase::kPlan;
}

/// Bases that the search has already passed count towards a node's string.
inline Phase BackwardSearch::plan(SearchContext& context) {
  const Catalog& catalog = context.index.catalog;
  const i64 room = std::min({end_ - at_, catalog.reference_length() - at_ - diagonal_, i64{Tunnels::kLongest}});
  plan_entry(context, at_ + common_prefix(context.query, at_, catalog.reference(), at_ + diagonal_, room));
  return arrive(context);
}

}  // namespace tseed
