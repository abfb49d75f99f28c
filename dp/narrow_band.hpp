#pragma once

#include <array>
#include <optional>
#include <vector>

#include "dp/path.hpp"

namespace tseed::dp {

/// Dynamic programming for the pieces of short reads: at most 64 diagonals, one piece for the cost of a gap, and scores
/// that fit a byte. An antidiagonal then stays in registers, and its best cell is found there. ksw2 keeps differences
/// of scores in memory, and spends most of an extension on summing them up.
///
/// Ties and drops are decided as in ksw2. A problem that does not fit gets no answer.
class NarrowBand {
 public:
  explicit NarrowBand(const Scores& scores) : scores_(scores) {}

  /// As Pairwise's.
  std::optional<Path> global(Codes query, Codes target, int band);
  std::optional<Path> extend(Codes query, Codes target, const ExtensionLimits& limits);

 private:
  static constexpr int kLanes = 32;
  static constexpr int kLargestByte = 255;

  using Lanes = std::array<std::uint8_t, kLanes>;
  /// The best scores of paths to its cells: of any, and of those that end in each kind of gap. They are raised by
  /// origin_, and a cell that falls to 0 is dead.
  struct Antidiagonal {
    Lanes best;
    Lanes deleted;
    Lanes inserted;
  };
  /// How many bases of each sequence lie before it.
  struct Cell {
    int query;
    int target;

    [[nodiscard]] int diagonal() const { return target - query; }
  };

  bool load(Codes query, Codes target, int lowest, int highest);
  /// Stops after the antidiagonal for whose number and best score `goes_on` is false. Returns the last one's number.
  template <class GoesOn>
  int fill(GoesOn goes_on);
  [[nodiscard]] int at(Lanes Antidiagonal::* kind, Cell cell) const;
  [[nodiscard]] Cell cell_with(int score, int antidiagonal) const;
  [[nodiscard]] Step::Kind last_step_to(Cell cell, bool is_reversed) const;
  Path trace_back(Cell end, bool is_reversed);

  Scores scores_;
  Codes query_;
  Codes target_;
  int origin_ = 0;
  /// The diagonals of the band. The first lane of an even antidiagonal is on first_, which is even.
  int lowest_ = 0;
  int highest_ = 0;
  int first_ = 0;
  /// Both are padded, and the query is backwards, so that one load gives the bases of an antidiagonal.
  std::array<std::uint8_t, kLargestByte + 6 * kLanes> query_letters_{};
  std::array<std::uint8_t, kLargestByte + 6 * kLanes> target_letters_{};
  std::vector<Antidiagonal> cells_;
  std::vector<Step> steps_;
};

}  // namespace tseed::dp
