#pragma once

#include <vector>

#include "dp/path.hpp"

namespace tseed::dp {

/// Gotoh's algorithm in a band, a cell at a time. It is the kernels' plain twin, and takes any scores.
class PlainMatrix {
 public:
  explicit PlainMatrix(const Scores& scores) : scores_(scores) {}

  /// As in Pairwise.
  Path global(Codes query, Codes target, int band);
  Path extend(Codes query, Codes target, const ExtensionLimits& limits);

 private:
  struct End {
    std::int64_t score;
    std::int64_t query_bases;
    std::int64_t target_bases;
  };
  /// The best path to a cell, and the best that end there in a deletion of each piece.
  struct Column {
    std::int64_t best;
    std::int64_t deleted[2];
  };

  /// Fills the cells whose query bases less their target bases lie from `lowest` to `highest`. An extension has limits.
  void fill(Codes query, Codes target, std::int64_t lowest, std::int64_t highest, const ExtensionLimits* limits);
  /// Returns the row's best cell. One that could not reach `to_beat`, though all the query's other bases matched, is
  /// dead.
  template <bool kHasTwoPieces>
  End fill_row(Codes query, Codes target, std::int64_t row, std::int64_t to_beat);
  [[nodiscard]] std::int64_t first_column(std::int64_t row) const { return std::max<std::int64_t>(row + lowest_, 0); }
  Path trace_back(End end);

  Scores scores_;
  std::int64_t lowest_ = 0;
  std::int64_t highest_ = 0;
  std::int64_t width_ = 0;
  /// In the latest row.
  std::int64_t first_live_ = 0;
  std::int64_t last_live_ = 0;
  /// For each base of the query, in the latest row.
  std::vector<Column> columns_;
  std::vector<std::uint8_t> moves_;
  /// The best of all cells, and of those at the query's end.
  End best_{};
  End best_whole_{};
  std::vector<Step> steps_;
};

}  // namespace tseed::dp
