#pragma once

#include <array>

#include "core/support/integers.hpp"

namespace tseed {

/// What a lane does in its next turn, once the memory that it prefetched has come.
enum class Phase : u32 {
  kScreen,
  kMinimizer,
  kLand,
  kNarrow,
  kNotes,
  kTable,
  /// It is in the StepQueue, so this queue is never served.
  kStepping,
  kEnter,
  kMinimizerAgain,
  kPlan,
  kJump,
  kEnding,
  /// Its search has a result.
  kSearched,
  /// It has no piece of a read.
  kIdle,
};

/// The lanes that wait for each phase. Serving a whole queue in one loop spares every turn a branch on its phase,
/// which could not be predicted.
class TurnQueues {
 public:
  static constexpr u32 kLanes = 128;

  void clear() { sizes_.fill(0); }
  void clear(Phase phase) { sizes_[static_cast<u32>(phase)] = 0; }
  [[nodiscard]] u32 size(Phase phase) const { return sizes_[static_cast<u32>(phase)]; }

  void push(Phase phase, u32 lane) {
    const auto queue = static_cast<u32>(phase);
    lanes_[queue][sizes_[queue]++] = static_cast<std::uint16_t>(lane);
  }

  /// Calls turn(lane) for each lane that waits for `phase` now, and queues it for the phase that the call returns.
  template <class Turn>
  void serve(Phase phase, Turn turn) {
    const auto queue = static_cast<u32>(phase);
    const u32 size = sizes_[queue];
    sizes_[queue] = 0;
    // A lane that stays in this queue is written no later than where it was read.
    for (u32 i = 0; i < size; ++i) {
      const u32 lane = lanes_[queue][i];
      push(turn(lane), lane);
    }
  }

 private:
  static constexpr u32 kPhases = static_cast<u32>(Phase::kIdle) + 1;

  std::array<u32, kPhases> sizes_{};
  std::array<std::array<std::uint16_t, kLanes>, kPhases> lanes_{};
};

}  // namespace tseed
