#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "core/support/integers.hpp"

namespace tseed {

/// A linear map of the form that switches and mutations have: each item keeps a share of one source's value, and takes
/// a share of what all the sources give.
struct Mixing {
  struct Item {
    u32 source;
    double keeps;
    double takes;
  };

  std::vector<Item> items;
  std::vector<double> gives;

  /// Of a vector, or of both sides of a symmetric matrix.
  void apply(u32 ploidy, std::span<const double> in, std::vector<double>& out);

 private:
  void apply_to_rows(std::span<const double> in, u64 columns, std::vector<double>& out);

  std::vector<double> given_;
  std::vector<double> half_;
  std::vector<double> turned_;
};

/// What a mosaic may follow in one bin.
struct HmmStep {
  struct State {
    u32 track;
    u32 row;
    /// The chance that a mosaic leaves it at the bin's end, and that one which switches at the bin's start takes it.
    float leaving;
    float arriving;
  };

  /// By their tracks.
  std::vector<State> states;
  u32 rows = 0;
  /// The likelihood of the reads for each row, or for each pair of rows.
  std::vector<double> emissions;
};

/// The copying model of Li and Stephens (2003), for one mosaic or for two at once.
class MosaicHmm {
 public:
  /// Gets a step's number, the posterior of each state or pair of states, and the states of one likely path.
  using Visit = std::function<void(u64 step, std::span<const double> posterior, std::array<u32, 2> states)>;

  /// Visits the steps from the last to the first.
  void run(std::span<const HmmStep> steps, u32 ploidy, const Visit& visit);

 private:
  void link(const HmmStep& from, const HmmStep& to, bool is_forward);
  /// Multiplies by the emissions, and scales to a sum of 1.
  void emit(const HmmStep& step, std::vector<double>& values) const;
  [[nodiscard]] std::array<u32, 2> best_states(const HmmStep& step, std::span<const double> forward,
                                               const HmmStep* next, std::array<u32, 2> next_states) const;

  u32 ploidy_ = 1;
  Mixing mixing_;
  std::vector<std::vector<double>> forward_;
  std::vector<double> backward_;
  std::vector<double> scratch_;
};

}  // namespace tseed
