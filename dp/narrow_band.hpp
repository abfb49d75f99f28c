#pragma once

#include <array>
#include <optional>
#include <vector>

#include "dp/antidiagonal.hpp"
#include "posix/kernels.hpp"

namespace tseed::dp {

/// Dynamic programming for the pieces of short reads: at most 64 diagonals, one piece for the cost of a gap, and scores
/// that fit a byte. An antidiagonal then stays in registers, and its best cell is found there. ksw2 keeps differences
/// of scores in memory, and spends most of an extension on summing them up.
///
/// Ties and drops are decided as in ksw2. A problem that does not fit gets no answer.
class NarrowBand {
 public:
  explicit NarrowBand(const Scores& scores, Kernels kernels = chosen_kernels()) : scores_(scores), kernels_(kernels) {}

  /// As Pairwise's.
  std::optional<Path> global(Codes query, Codes target, int band);
  std::optional<Path> extend(Codes query, Codes target, const ExtensionLimits& limits);

 private:
  static constexpr int kLanes = Antidiagonal::kLanes;
  static constexpr int kLargestByte = 255;

  using Lanes = Antidiagonal::Lanes;
  /// An antidiagonal's best score.
  struct Peak {
    int score;
    int antidiagonal;
  };
  struct Filled {
    Peak best;
    int last_antidiagonal;
  };
  /// How many bases of each sequence lie before it.
  struct Cell {
    int query;
    int target;

    [[nodiscard]] int diagonal() const { return target - query; }
  };

  bool load(Codes query, Codes target, int lowest, int highest);
  /// Stops where the score has dropped by more than this.
  Filled fill(int drop);
  template <class Wavefront>
  Filled fill_by(int drop);
  [[nodiscard]] bool has_dropped(Peak best, Peak latest, int drop) const;
  [[nodiscard]] int at(Lanes Antidiagonal::* kind, Cell cell) const;
  [[nodiscard]] Cell cell_of(Peak peak) const;
  [[nodiscard]] Step::Kind last_step_to(Cell cell, bool is_reversed) const;
  Path trace_back(Cell end, bool is_reversed);

  Scores scores_;
  Kernels kernels_;
  Codes query_;
  Codes target_;
  /// Scores are raised by this.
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
