#pragma once

#include <limits>

#include "core/index/run_table.hpp"
#include "core/index/text.hpp"

namespace tseed {

inline constexpr i64 kNoDiagonal = std::numeric_limits<i64>::min();

/// The r-index's toehold, left unread: how the top row's position can be found, as of some point in the search. A
/// search only notes it, so the samples are touched once for each seed whose places are wanted, and never otherwise.
struct Toehold {
  enum class Source : u8 {
    /// The top row was row `number`, which is a few LF steps from the first row of a run.
    kRow,
    /// It was the first row below row `number` with the query's next base for its letter.
    kBelowRow,
    /// It was the top row of the k-mer `number`.
    kKmer,
    /// It was the top row of all that had been matched, which was not much.
    kSearch,
  };

  u64 number = 0;
  /// The query position that the search had reached.
  i64 at : 56 = 0;
  Source source : 8 = Source::kRow;
};

/// A stretch of the query that occurs in T.
struct Match {
  u64 piece = 0;
  /// The string that was searched for, query[at, at + length). It is the seed, or in the query's second half the
  /// seed's reverse complement.
  i64 at = 0;
  i64 length = 0;
  /// Without has_rows only their number is right: the match ended inside a tunnel, and its rows were not asked for.
  Interval rows;
  Toehold toehold;
  /// Of the top row, once the toehold is resolved.
  TextPos top;
  /// Where the search last followed R, as a guess at what to add to `at`.
  i64 diagonal = kNoDiagonal;
  bool has_rows = false;
  bool reversed = false;
  bool reseeded = false;
  /// Which lane's share of its piece it is from, as SearchJob numbers them.
  u32 share = 0;

  [[nodiscard]] u64 count() const { return rows.size(); }
  /// A search keeps the rows of every match that may have a break.
  [[nodiscard]] bool may_have_several_loci() const { return has_rows && count() > 1; }
  /// T starts with a separator.
  [[nodiscard]] bool has_top() const { return top.value != 0; }
};

}  // namespace tseed
