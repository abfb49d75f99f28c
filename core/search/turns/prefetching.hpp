#pragma once

#include "core/search/backward_search.hpp"

namespace tseed {

// Fetching what the coming jumps will read.

/// How far ahead a search prefetches when its match is expected to be short.
inline constexpr i64 kShortMatch = 32;

/// Fetches the line of `first`, and at most `most_lines` from `last` down towards it.
inline void prefetch_down(const u8* last, const u8* first, i64 most_lines, FetchQueue& fetch) {
  constexpr i64 kLineBytes = 64;
  for (i64 back = 0; back < std::min(last - first, most_lines * kLineBytes); back += kLineBytes) fetch(last - back);
  fetch(first);
}

/// Fetches one turn's nodes, and bases of R and of the query, starting some jumps ahead.
inline void BackwardSearch::prefetch_nodes(SearchContext& context, i64 jumps_ahead) const {
  constexpr i64 kMostLines = 16;
  const Tunnels& tunnels = context.index.tunnels;
  const i64 bases_ahead = jumps_ahead * tunnels.length();
  const i64 bases =
      std::min(at_ - limit_, is_persistent_ ? 2 * kJumpsPerTurn * tunnels.length() : kShortMatch) - bases_ahead;
  const i64 first = node_ - jumps_ahead * tunnels.nodes_per_jump();
  if (bases < 0 || first < 0) return;
  const i64 last = std::max<i64>(0, first - tunnels.node_at(std::min(bases, kJumpsPerTurn * tunnels.length())));
  // The next node says where the marks of this one end.
  prefetch_down(tunnels.node_address(first + 2) - 1, tunnels.node_address(last), kMostLines, context.fetch);
  context.index.catalog.reference().prefetch_base(last * tunnels.stride(), context.fetch);
  if (jumps_ahead > 0) context.query.prefetch_base(at_ - bases_ahead, context.fetch);
}

/// Fetches the first marks of the coming turn.
inline void BackwardSearch::prefetch_marks(SearchContext& context) const {
  constexpr i64 kMostLines = 4;
  const Tunnels& tunnels = context.index.tunnels;
  const i64 bases = std::min(at_ - limit_, is_persistent_ ? kJumpsPerTurn * tunnels.length() : kShortMatch);
  const u64 first = tunnels.first_mark(std::max<i64>(0, node_ - tunnels.node_at(bases)));
  const u64 end = tunnels.first_mark(node_ + 1);
  if (first < end) prefetch_down(tunnels.mark_address(end) - 1, tunnels.mark_address(first), kMostLines, context.fetch);
}

}  // namespace tseed
