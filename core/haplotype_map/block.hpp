#pragma once

#include <algorithm>
#include <span>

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

/// Cuts blocks wherever is_break(one, the next) holds, and visits each part.
template <class IsBreak, class Visit>
void for_each_run(std::span<const Block> blocks, IsBreak is_break, Visit visit) {
  while (!blocks.empty()) {
    const u64 count = std::min<u64>(std::ranges::adjacent_find(blocks, is_break) - blocks.begin() + 1, blocks.size());
    visit(blocks.first(count));
    blocks = blocks.subspan(count);
  }
}

}  // namespace tseed
