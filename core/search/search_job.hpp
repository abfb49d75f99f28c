#pragma once

#include <vector>

#include "core/search/search_context.hpp"

namespace tseed {

/// What the lanes of one search share.
struct SearchJob {
  /// The starts of seeds that a lane took over from another, from `first` on. Match::share is 0 for those that a
  /// piece's own lane kept, and else 1 more than the number of one of these.
  struct Share {
    u64 piece;
    i64 first;
  };

  SearchContext context;
  const SearchOptions& options;
  std::span<const ReadBatch::Piece> pieces;
  /// For each piece, the bases in its seeds so far.
  std::vector<i64>& seed_bases;
  std::vector<Share>& shares;
  /// In the order that they were found.
  std::vector<Match>& matches;
  /// Each match starts where the last one ended, so they need not be maximal.
  bool avoids_overlap;

  /// Whether a piece's seeds overlap so much that, if their overlap is bounded, its search is given up.
  [[nodiscard]] bool overlaps_too_much(u64 piece) const {
    constexpr i64 kTimesOver = 8;
    constexpr i64 kSpareBases = 1024;
    return options.bounds_overlap &&
           seed_bases[piece] > kTimesOver * (pieces[piece].end - pieces[piece].begin) + kSpareBases;
  }
  /// The diagonal that the other strands of the query and of R share.
  [[nodiscard]] i64 mirrored(i64 diagonal) const {
    return diagonal == kNoDiagonal ? diagonal
                                   : context.index.catalog.reference_length() - context.query_length - diagonal;
  }
};

}  // namespace tseed
