#pragma once

#include <optional>

#include "core/index/kmer_table.hpp"
#include "core/index/samples.hpp"

namespace tseed {

/// Backward search one step at a time, with no tunnels and no prefetching, keeping the r-index's toehold.
class Stepper {
 public:
  /// A string that occurs in T.
  struct State {
    Interval rows;
    /// The top row is `steps` LF steps from the first row of run `head`, or from `position` if there is no head.
    std::optional<u64> head;
    TextPos position;
    u64 steps = 0;
  };

  Stepper(const MoveTable& moves, const Samples& samples) : moves_(moves), samples_(samples) {}

  [[nodiscard]] std::optional<State> start(u32 base) const {
    const std::optional<Interval> rows = moves_.base_interval(base);
    if (!rows) return std::nullopt;
    return State{*rows, rows->top.run, {}, 0};
  }

  /// Puts `base` before the string. If the result does not occur, returns false and changes nothing.
  bool step(State& state, u32 base) const {
    const u64 top_run = state.rows.top.run;
    if (!moves_.narrow(state.rows, base)) return false;
    if (state.rows.top.run != top_run) {
      state.head = state.rows.top.run;
      state.steps = 0;
    }
    state.rows = {moves_.follow(state.rows.top), moves_.follow(state.rows.bottom)};
    moves_.settle(state.rows);
    ++state.steps;
    return true;
  }

  /// Searches for bases[begin, end), which is not empty, starting from the table where it can.
  [[nodiscard]] std::optional<State> find(PackedBases bases, i64 begin, i64 end, const KmerTable& table) const {
    std::optional<State> state;
    if (end - begin >= table.k()) {
      end -= table.k();
      const u64 kmer = bases.kmer_at(end, table.k());
      if (static_cast<i64>(table[kmer].length) < table.k()) return std::nullopt;
      state = {{moves_.cursor(table[kmer].top), moves_.cursor(table[kmer].bottom)}, {}, {table.toeholds()[kmer]}, 0};
    } else {
      state = start(bases[--end]);
    }
    while (state && end > begin) {
      if (!step(*state, bases[--end])) return std::nullopt;
    }
    return state;
  }

  [[nodiscard]] TextPos top_position(const State& state) const {
    return (state.head ? samples_.walk_to_sample(moves_, {*state.head, 0}) : state.position) - state.steps;
  }

 private:
  const MoveTable& moves_;
  const Samples& samples_;
};

}  // namespace tseed
