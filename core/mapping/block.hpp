#pragma once

#include "core/support/integers.hpp"

namespace tseed {

/// Bases of a haplotype that lie on one diagonal of R. An anchor is a block without a mismatch.
struct Block {
  Range own;
  /// Added to a position in the haplotypes' text, gives the position in R.
  i64 diagonal = 0;

  [[nodiscard]] i64 length() const { return own.length(); }
  [[nodiscard]] Range reference() const { return {own.begin + diagonal, own.end + diagonal}; }
  bool operator==(const Block&) const = default;
};

/// A block of the finished map.
struct MappedBlock : Block {
  /// It is the haplotype's own place. Otherwise it is only where a relative lies.
  bool is_sure = false;
};

}  // namespace tseed
