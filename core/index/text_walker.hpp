#pragma once

#include "core/index/index.hpp"

namespace tseed {

inline constexpr u32 kTextWalksSideBySide = 64;

/// A walk leftward through T's forward strand, within one fragment.
struct TextWalk {
  /// The row of the suffix that starts at `position`.
  u64 row = 0;
  u64 position = 0;
  /// It goes on until `position` is this.
  u64 stop = 0;
  /// The bases that it passes, as codes, go before this address, which follows them. May be null.
  u8* out = nullptr;
};

/// Takes the walks to their stops, side by side. Each follows LF, and jumps through a tunnel wherever its haplotype
/// maps to a node whose entrance holds its row.
void walk_text(const TextStructures& index, std::span<TextWalk> walks);

}  // namespace tseed
