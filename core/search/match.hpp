#pragma once

#include <limits>

#include "core/index/move_table.hpp"
#include "core/index/text.hpp"

namespace tseed {

inline constexpr i64 kNoDiagonal = std::numeric_limits<i64>::min();

/// The r-index's toehold, left unread: which stored position was the top row's, and when. A search only notes it,
/// so the samples are touched once for each seed whose places are wanted, and never otherwise.
struct Toehold {
  enum class Source : u8 { kRunHead, kKmer, kNode, kMark };

  u64 number = 0;
  /// The query position that the search had reached.
  i64 at = 0;
  Source source = Source::kRunHead;
};

/// A stretch of the query that occurs in T.
struct Match {
  u64 piece = 0;
  /// The string that was searched for, query[at, at + length). It is the seed, or in the query's second half the
  /// seed's reverse complement.
  i64 at = 0;
  i64 length = 0;
  u64 count = 0;
  /// A match that ends inside a tunnel has no rows, unless the search was asked for them.
  Interval rows;
  Toehold toehold;
  /// Of the top row, once the toehold is resolved.
  TextPos top;
  /// Where the search last followed R, as a guess at what to add to `at`.
  i64 diagonal = kNoDiagonal;
  bool has_rows = false;
  bool reversed = false;
  bool reseeded = false;
};

}  // namespace tseed
