#pragma once

#include <tuple>

#include "core/search/backward_search.hpp"

namespace tseed {

// From rows to an entrance: as planned along the diagonal, or by the paper's rank query.

/// Past this many differences from R, the diagonal is taken to be lost.
inline constexpr int kMostDifferences = 4;
/// Copies of an entrance are told apart by at most this many bases.
inline constexpr i64 kBasesToChooseCopy = 256;

/// Looks along the diagonal for the first entrance at which the query will arrive and from which it then follows R.
/// Only bases before `from` may agree. Without such an entrance, entrances are looked up by their rows instead.
inline void BackwardSearch::plan_entry(const SearchContext& context, i64 from) {
  const Tunnels& tunnels = context.index.tunnels;
  const PackedBases reference = context.index.catalog.reference();
  const i64 leftmost = std::max(limit_, -diagonal_);
  for (int differences = 0; differences < kMostDifferences; ++differences) {
    if (from - leftmost < tunnels.depth() + kFewestBasesToEnter) {
      enter_at_ = kNever;
      return;
    }
    const i64 stop = from - common_suffix(context.query, from, reference, from + diagonal_,
                                          std::min(from - leftmost, 2 * i64{Tunnels::kLongest}));
    i64 node = tunnels.node_at(from - tunnels.depth() + diagonal_);
    for (i64 at = node * tunnels.stride() - diagonal_; at >= stop + kFewestBasesToEnter;
         at -= tunnels.stride(), --node) {
      const Node& candidate = tunnels.nodes()[node];
      if (candidate.mark_count == Node::kClosed || at + static_cast<i64>(candidate.depth) > from) continue;
      is_entry_planned_ = true;
      enter_at_ = at;
      tunnels.tops().prefetch_item(node);
      return;
    }
    from = stop - 1;
  }
}

/// The query spells the node's string here, so its rows lie in the entrance.
inline Phase BackwardSearch::enter_as_planned(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  const MoveTable& moves = context.index.moves;
  is_entry_planned_ = false;
  // A k-mer table with k above the depth can take the search past the entrance.
  if (at_ < enter_at_) return step(context);
  node_ = tunnels.node_at(at_ + diagonal_);
  inside_.begin = moves.distance(moves.cursor(tunnels.tops()[node_]), rows_.top);
  inside_.end = inside_.begin + moves.count(rows_);
  return start_jumping(context);
}

inline Phase BackwardSearch::find_bucket(const SearchContext& context) const {
  const Tunnels& tunnels = context.index.tunnels;
  tunnels.entrances().prefetch_keys(context.index.moves.key(rows_.top), tunnels.entrance_nodes());
  return Phase::kFindEntrance;
}

inline Phase BackwardSearch::find_entrance(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  const u64 starting_above = tunnels.entrances().count_through(context.index.moves.key(rows_.top));
  if (starting_above == 0) return step(context);
  entrance_ = starting_above - 1;
  node_ = static_cast<i64>(tunnels.entrance_nodes()[entrance_]);
  tunnels.tops().prefetch_item(node_);
  context.index.catalog.reference().prefetch_base(node_ * tunnels.stride());
  prefetch_nodes(context, 0);
  return Phase::kEnter;
}

inline Phase BackwardSearch::enter(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  const MoveTable& moves = context.index.moves;
  const u64 top = tunnels.tops()[node_];
  inside_.begin = moves.distance(moves.cursor(top), rows_.top);
  inside_.end = inside_.begin + moves.count(rows_);
  if (inside_.end > tunnels.nodes()[node_].rows) return step(context);

  // Any copy gives the right rows. The one that the query follows furthest gives the most jumps.
  const u64 first_copy = top == 0 ? 0 : tunnels.entrances().count_through(top - 1);
  if (first_copy < entrance_) {
    i64 longest = -1;
    for (u64 copy = first_copy; copy <= entrance_; ++copy) {
      const auto node = static_cast<i64>(tunnels.entrance_nodes()[copy]);
      const i64 position = node * tunnels.stride();
      const i64 agreement = common_suffix(context.query, at_, context.index.catalog.reference(), position,
                                          std::min({at_ - limit_, position, kBasesToChooseCopy}));
      if (agreement > longest) std::tie(longest, node_) = std::pair{agreement, node};
    }
  }
  diagonal_ = node_ * tunnels.stride() - at_;
  return start_jumping(context);
}

}  // namespace tseed
