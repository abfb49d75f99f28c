#pragma once

#include <compare>

#include "core/support/integers.hpp"

namespace tseed {

// A fragment is a longest stretch of A, C, G and T in a sequence. With $ for a separator, the text is
//
//     T = $ f1 $ f2 $ ... fn $ rc(fn) $ ... rc(f1) $
//
// and the reference R is the same over the reference's fragments, which come first. Each is its own reverse
// complement, so a stretch's place on the other strand follows from the length alone.

/// A position in T. Positions in R are plain signed integers, because diagonals are added to them.
struct TextPos {
  u64 value = 0;

  TextPos operator+(u64 bases) const { return {value + bases}; }
  TextPos operator-(u64 bases) const { return {value - bases}; }
  bool operator==(const TextPos&) const = default;
};

/// Where the reverse complement of [start, start + length) starts, in a text that is its own reverse complement.
template <class Position>
constexpr Position mirror(Position start, Position length, Position text_length) {
  return text_length - start - length;
}

/// The forward strand runs from the first separator to the middle one, inclusive.
constexpr u64 forward_length(u64 text_length) { return text_length / 2 + 1; }

/// Rows that share their first few bases have the same context. Loci are indexed for matches at least that long. The
/// length follows the reference's size, from that of the usual shortest seed.
inline constexpr i64 kShortestContext = 19;
inline constexpr i64 kLongestContext = 24;

}  // namespace tseed
