#pragma once

#include <optional>

#include "core/index/samples.hpp"

namespace tseed {

/// Backward search one step at a time, with no tunnels and no prefetching, keeping the r-index's toehold.
class Stepper {
 public:
  /// A string that occurs in T.
  struct State {
    Interval rows;
    /// The top row is `steps` LF steps from the row `head`, which is the first of a run.
    u64 head = 0;
    u64 steps = 0;
  };

  Stepper(const RunTable& runs, const Samples& samples) : runs_(runs), samples_(samples) {}

  [[nodiscard]] std::optional<State> start(u32 base) const {
    const Interval rows = runs_.base_interval(base);
    if (rows.size() == 0) return std::nullopt;
    return State{rows, rows.begin, 0};
  }

  /// Puts `base` before the string. If the result does not occur, returns false and changes nothing.
  bool step(State& state, u32 base) const {
    const RunTable::Spot top = runs_.locate(state.rows.begin);
    const Interval rows = runs_.step(state.rows, top, base);
    if (rows.size() == 0) return false;
    if (!RunTable::has_letter(top, base)) {
      state.head = runs_.next_with(state.rows.begin, base);
      state.steps = 0;
    }
    state.rows = rows;
    ++state.steps;
    return true;
  }

  [[nodiscard]] TextPos top_position(const State& state) const {
    return samples_.walk_to_sample(runs_, state.head) - state.steps;
  }

 private:
  const RunTable& runs_;
  const Samples& samples_;
};

}  // namespace tseed
