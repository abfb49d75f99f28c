#pragma once

#include <array>

#include "dp/path.hpp"

namespace tseed::dp {

/// The best scores of paths to the cells of one antidiagonal of a NarrowBand: of any, and of those that end in each
/// kind of gap. A cell that falls to 0 is dead.
struct Antidiagonal {
  static constexpr int kLanes = 32;
  using Lanes = std::array<std::uint8_t, kLanes>;
  /// Marks a lane that lies outside the band, or past a sequence's end. It is negative as a signed byte.
  static constexpr std::uint8_t kBeyond = 0x80;

  Lanes best;
  Lanes deleted;
  Lanes inserted;
};

}  // namespace tseed::dp
