#pragma once

#include "core/search/tunnel_rows.hpp"

namespace tseed {

/// The bases that a search is expected to jump over, from a node on.
struct JumpsAhead {
  i64 node;
  i64 bases;
};

/// Fetches the line of `first`, and at most `most_lines` from `last` down towards it.
inline void prefetch_down(const u8* last, const u8* first, i64 most_lines, FetchQueue& fetch) {
  constexpr i64 kLineBytes = 64;
  for (i64 back = 0; back < std::min(last - first, most_lines * kLineBytes); back += kLineBytes) fetch(last - back);
  fetch(first);
}

inline i64 last_node_of_turn(const Tunnels& tunnels, JumpsAhead ahead) {
  return std::max<i64>(
      0, ahead.node - tunnels.node_at(std::min(ahead.bases, TunnelRows::kJumpsPerTurn * tunnels.length())));
}

/// Fetches one turn's nodes and bases of R.
inline void prefetch_nodes(SearchContext& context, JumpsAhead ahead) {
  constexpr i64 kMostLines = 16;
  const Tunnels& tunnels = context.index.tunnels;
  const i64 last = last_node_of_turn(tunnels, ahead);
  // The next node says where the marks of this one end.
  prefetch_down(tunnels.node_address(ahead.node + 2) - 1, tunnels.node_address(last), kMostLines, context.fetch);
  context.index.catalog.reference().prefetch_base(last * tunnels.stride(), context.fetch);
}

/// Fetches the first marks of the coming turn, whose nodes have come, and the nodes of the turn after it. `at` is the
/// query's position opposite the node.
inline void prefetch_jumps(SearchContext& context, JumpsAhead ahead, i64 at) {
  constexpr i64 kMostLines = 4;
  const Tunnels& tunnels = context.index.tunnels;
  const i64 turn_bases = TunnelRows::kJumpsPerTurn * tunnels.length();
  const JumpsAhead later{ahead.node - TunnelRows::kJumpsPerTurn * tunnels.nodes_per_jump(), ahead.bases - turn_bases};
  if (later.bases >= 0 && later.node >= 0) {
    prefetch_nodes(context, later);
    context.query.prefetch_base(at - turn_bases, context.fetch);
  }
  const u64 first = tunnels.first_mark(last_node_of_turn(tunnels, ahead));
  const u64 end = tunnels.first_mark(ahead.node + 1);
  if (first < end) prefetch_down(tunnels.mark_address(end) - 1, tunnels.mark_address(first), kMostLines, context.fetch);
}

}  // namespace tseed
