#pragma once

#include <cstddef>
#include <functional>

#include "adapters/common/crew.hpp"

namespace tseed::app {

inline constexpr unsigned kMostThreads = 1024;

/// Three stages over a ring of slots that the caller owns, which bounds the memory in flight.
struct Pipeline {
  /// Reads into a slot, one call at a time. Returns false at the end of the input.
  std::function<bool(std::size_t slot)> fill;
  /// Runs on many threads at once.
  std::function<void(std::size_t slot, unsigned thread)> work;
  /// Called one slot at a time, in the order that they were filled.
  std::function<void(std::size_t slot)> drain;

  /// Spare slots let a thread go on while an earlier slot is still being worked on.
  static std::size_t slot_count(unsigned threads) { return threads == 1 ? 1 : std::size_t{2} * threads; }

  /// Every thread takes every stage in turn, so none is set aside for input or output.
  /// A failure is thrown once all that was read before it has been drained.
  void run(Crew& crew) const;
};

}  // namespace tseed::app
