#pragma once

#include "core/search/backward_search.hpp"

namespace tseed {

// Fetching what the coming jumps will read.

inline constexpr i64 kNodesPerLine = 64 / sizeof(Node);
inline constexpr u64 kMarksPerLine = 64 / sizeof(Mark);
/// How far ahead a search prefetches when its match is expected to be short.
inline constexpr i64 kShortMatch = 32;

/// Fetches one turn's nodes and bases of R, starting some jumps ahead.
inline void BackwardSearch::prefetch_nodes(const SearchContext& context, i64 jumps_ahead) const {
  const Tunnels& tunnels = context.index.tunnels;
  const i64 bases_ahead = jumps_ahead * tunnels.length();
  const i64 bases =
      std::min(at_ - limit_, is_persistent_ ? 2 * kJumpsPerTurn * tunnels.length() : kShortMatch) - bases_ahead;
  const i64 first = node_ - jumps_ahead * tunnels.nodes_per_jump();
  if (bases < 0 || first < 0) return;
  const i64 last = std::max<i64>(0, first - tunnels.node_at(std::min(bases, kJumpsPerTurn * tunnels.length())));
  const i64 leap = std::max(kNodesPerLine, tunnels.nodes_per_jump());
  for (i64 node = first; node > last; node -= leap) prefetch(&tunnels.nodes()[node]);
  prefetch(&tunnels.nodes()[last]);
  context.index.catalog.reference().prefetch_base(last * tunnels.stride());
}

/// Fetches the first marks of the coming turn.
inline void BackwardSearch::prefetch_marks(const SearchContext& context) const {
  constexpr u64 kMostLines = 4;
  const Tunnels& tunnels = context.index.tunnels;
  const i64 bases = std::min(at_ - limit_, is_persistent_ ? kJumpsPerTurn * tunnels.length() : kShortMatch);
  const Node& first = tunnels.nodes()[node_];
  const Node& last = tunnels.nodes()[std::max<i64>(0, node_ - tunnels.node_at(bases))];
  if (first.mark_count == Node::kClosed) return;
  const u64 own = first.mark_count + first.narrowing_count;
  const u64 count = first.first_mark + own - last.first_mark;
  if (count == 0) return;
  const Mark* end = tunnels.marks_of(first) + own;
  for (u64 back = 1; back < std::min(count, kMostLines * kMarksPerLine); back += kMarksPerLine) prefetch(end - back);
  prefetch(tunnels.marks_of(last));
}

}  // namespace tseed
