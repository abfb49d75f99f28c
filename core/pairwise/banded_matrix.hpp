#pragma once

#include "core/pairwise/lanes.hpp"
#include "core/pairwise/path.hpp"

namespace tseed {

/// Gotoh's dynamic programming with two-piece gap costs, in a band, an antidiagonal at a time (Suzuki and Kasahara,
/// 2018). It is our own because a substitution's cost follows its base's quality, which ksw2, parasail and WFA2-lib
/// cannot take, and because the search library links nothing.
class BandedMatrix {
 public:
  explicit BandedMatrix(Kernels kernels = chosen_kernels()) : kernels_(kernels) {}

  /// Appends the edits of the best path between two points that strays at most about `band` from their diagonals.
  /// Returns false, and appends none, if that would take too much memory or lose more than the cells can hold.
  bool connect(const Comparison& comparison, Point from, Point to, i64 band, std::vector<Edit>& edits);

  struct Reach {
    Point end;
    i64 gain;
    /// Nothing further on could do better, without a fall of `drop` on the way.
    bool is_final;
  };
  /// Appends, going outward, the edits of the path that gains most on up to `bases` of the read beyond a point. Its
  /// gain is without any clip, but it is chosen with that in mind.
  Reach extend(const Comparison& comparison, Point from, Direction direction, i64 bases, i64 band, i64 drop,
               std::vector<Edit>& edits);

 private:
  /// Antidiagonals are filled so many at a time, and then their best cell is looked at.
  static constexpr i64 kRound = 16;

  struct Peak {
    i64 gain = 0;
    i64 round = 0;
    bool has_dropped = false;
  };

  void load(const Comparison& comparison, Point from, Direction direction, Point size, i64 lanes);
  /// The middle lane moves on by `slope` / 2^32 bases of the read with each antidiagonal.
  Peak fill(i64 antidiagonals, u64 slope, std::optional<i64> drop);
  template <class Lanes, class Blocks>
  Peak fill_by(Blocks& blocks, i64 antidiagonals, std::optional<i64> drop);
  template <class Lanes>
  Peak fill_by(i64 antidiagonals, std::optional<i64> drop);

  [[nodiscard]] i64 first_lane(i64 antidiagonal) const {
    return static_cast<i64>((static_cast<u64>(antidiagonal) * slope_) >> 32) - lanes_ / 2;
  }
  /// Of the best path to a cell, whose coordinates count from the origin in the matrix's direction.
  [[nodiscard]] i64 gain_at(Point cell) const;
  [[nodiscard]] Point cell_of(Peak peak) const;
  [[nodiscard]] Point outward(Point cell) const {
    return {origin_.read + direction_ * cell.read, origin_.reference + direction_ * cell.reference};
  }
  /// Appends the edits from a cell back to the origin.
  bool trace_back(const Comparison& comparison, Point cell, std::vector<Edit>& edits) const;

  Kernels kernels_;
  const Costs* costs_ = nullptr;
  Point origin_;
  Direction direction_ = kRightward;
  Point size_;
  i64 lanes_ = 0;
  u64 slope_ = 0;
  /// What an extension gains by reaching the end of the read.
  i64 spared_ = 0;
  /// Each has `margin_` cells before and after it. The reference is backwards, so one load serves an antidiagonal.
  i64 margin_ = 0;
  std::vector<Cell> read_;
  std::vector<Cell> mismatches_;
  std::vector<Cell> reference_;
  /// For each antidiagonal, its lanes. A round's cells lack its offset, so that they stay small.
  std::vector<Cell> cells_;
  std::vector<i64> offsets_;
  /// The state of a band that is too wide for registers.
  std::vector<Cell> wide_state_;
};

}  // namespace tseed
