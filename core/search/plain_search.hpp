#pragma once

#include "core/index/index.hpp"
#include "core/index/stepper.hpp"

// The paper's search with nothing in flight, to be read beside it. It is the twin of BackwardSearch and Lane.

namespace tseed {

/// A search has matched the query from `at` on, and its state has that string's interval.
struct PlainMatch {
  i64 at;
  Stepper::State state;
};

/// The node whose entrance holds all of an interval, or else nothing. The paper stores the entrances' bounds for this.
/// Here the top row's position says which node to try.
inline std::optional<i64> entrance_holding(const Index& index, const Stepper::State& state) {
  const Tunnels& tunnels = index.tunnels;
  const TextPos top = Stepper(index.runs, index.samples).top_position(state);
  const i64 node = tunnels.node_at(index.map.stretch_from(top).target);
  const bool holds =
      tunnels.top(node) <= state.rows.begin && state.rows.end <= tunnels.top(node) + tunnels.node(node).rows;
  return holds ? std::optional(node) : std::nullopt;
}

/// Jumps from a node for as long as the query follows R and enough rows do too.
inline void pass_through_tunnel(const Index& index, PackedBases query, i64 limit, u64 min_count, i64 node,
                                PlainMatch& match) {
  const Tunnels& tunnels = index.tunnels;
  const i64 length = tunnels.length();
  Stepper::State& state = match.state;
  // Enter: from here on the rows count from the top of the entrance.
  EntranceRows rows{state.rows.begin - tunnels.top(node), state.rows.end - tunnels.top(node)};
  // Jump: compare ℓ bases with R, subtract the marked rows, and arrive in the entrance ℓ bases to the left.
  while (!tunnels.node(node).is_closed() && match.at - length >= limit &&
         common_suffix(query, match.at, index.catalog.reference(), node * tunnels.stride(), length) == length) {
    const Passage passage = tunnels.pass<true>(node, tunnels.node(node), rows, length);
    if (rows.size() - passage.lost < min_count) break;
    if (passage.top != rows.begin) state = {.rows = {}, .head = tunnels.top(node) + passage.top};
    state.steps += length;
    rows = passage.exit_of(tunnels.node(node), rows);
    node -= tunnels.nodes_per_jump();
    match.at -= length;
  }
  // Leave: they are rows of the BWT again.
  state.rows = {tunnels.top(node) + rows.begin, tunnels.top(node) + rows.end};
}

/// Tunnelled backward search: the longest suffix of query[limit, end) that occurs min_count times in T.
inline PlainMatch search_backward(const Index& index, PackedBases query, i64 limit, i64 end, u64 min_count) {
  const Stepper stepper(index.runs, index.samples);
  const std::optional<Stepper::State> first = stepper.start(query[end - 1]);
  if (!first || first->rows.size() < min_count) return {end, {}};
  for (PlainMatch match{end - 1, *first};; --match.at) {
    if (const std::optional<i64> node = entrance_holding(index, match.state))
      pass_through_tunnel(index, query, limit, min_count, *node, match);
    // Step: put one more base before the match.
    Stepper::State longer = match.state;
    if (match.at == limit || !stepper.step(longer, query[match.at - 1]) || longer.rows.size() < min_count) return match;
    match.state = longer;
  }
}

/// Gagie's forward-backward search (2024) for the SMEMs of some bases of a query that is its own reverse complement.
///
/// search(limit, end) is a backward search that gives a PlainMatch. Each SMEM of min_length bases or more is passed to
/// report(its bases, the state of its reverse complement).
template <class Search, class Report>
void find_smems(Search search, i64 query_length, Range bases, i64 min_length, Report report) {
  for (i64 start = bases.begin, window_end = start + min_length; window_end <= bases.end;) {
    start = search(start, window_end).at;
    if (window_end - start >= min_length) {
      const PlainMatch mirrored = search(query_length - bases.end, query_length - start);
      const i64 match_end = query_length - mirrored.at;
      if (match_end >= window_end) report(Range{start, match_end}, mirrored.state);
      window_end = std::max(window_end, match_end + 1);
      ++start;
    }
    window_end = std::max(window_end, start + min_length);
  }
}

}  // namespace tseed
