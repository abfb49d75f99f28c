#pragma once

#include "core/search/diagonal_guess.hpp"

namespace tseed {

/// Where a search is to stop stepping, and try for a tunnel. The paper asks after each step which entrance holds the
/// rows. Here the query is compared with R along a diagonal, which tells beforehand where it will spell a node's
/// string.
struct EntryPlan {
  /// Where the query follows no part of R, it looks for one this often.
  static constexpr i64 kBasesBetweenLooks = 24;

  /// In the query. By default the search steps to its end.
  i64 at = -1;
  enum class Aim : u8 { kDiagonal, kEntrance, kNotes };
  /// What it looks for there.
  Aim aim = Aim::kDiagonal;
};

/// Plans to enter at the first node at or before suffix.at whose string the query spells, and from which it then
/// follows R. Only bases before `from` may agree. Without such a node nearby, it plans to look again.
inline EntryPlan plan_entry(const SearchContext& context, const Suffix& suffix, DiagonalGuess& guess, i64 from) {
  // A plan looks past this many differences from R, and at this many bases after each.
  constexpr int kMostDifferences = 4;
  constexpr i64 kFurthest = 2 * Tunnels::kLongest;
  // Entering and leaving take turns of their own, which fewer steps than this cannot repay.
  constexpr i64 kFewestBases = 6;

  const Tunnels& tunnels = context.index.tunnels;
  const PackedBases reference = context.index.catalog.reference();
  const i64 diagonal = guess.diagonal();
  const i64 leftmost = std::max(suffix.limit, -diagonal);
  for (int differences = 0; differences < kMostDifferences; ++differences) {
    if (from - leftmost < tunnels.depth() + kFewestBases)
      return leftmost > suffix.limit ? EntryPlan{leftmost - 1} : EntryPlan{};
    const i64 stop =
        from - common_suffix(context.query, from, reference, from + diagonal, std::min(from - leftmost, kFurthest));
    i64 node = tunnels.node_at(std::min(suffix.at, from - tunnels.depth()) + diagonal);
    for (i64 at = node * tunnels.stride() - diagonal; at >= stop + kFewestBases; at -= tunnels.stride(), --node) {
      const Node candidate = tunnels.node(node);
      if (!candidate.is_closed() && at + static_cast<i64>(candidate.depth) <= from)
        return {at, EntryPlan::Aim::kEntrance};
    }
    from = stop - 1;
  }
  guess.doubt();
  return {std::clamp(from, suffix.at - EntryPlan::kBasesBetweenLooks, suffix.at - kFewestBases)};
}

}  // namespace tseed
