#pragma once

#include <map>

#include "core/haplotype_map/likeness.hpp"

namespace tseed {

/// A chain's alignment: blocks that ascend on both sides.
struct AlignedPiece {
  std::vector<Block> blocks;
  /// Its anchors fit no other place nearly as well.
  bool is_distinct = false;
};

/// The pieces of one sequence, which are added from the best down. The word is that of Kent and others (2003).
class Net {
 public:
  Net(const SequencePair& pair, Range sequence) : pair_(pair), sequence_(sequence) {}

  /// Takes the piece's bases from any earlier one that has them. One that may be chance is left out.
  void add(const AlignedPiece& piece);

  struct Contest {
    /// The bases that the extension aligns better.
    i64 won = 0;
    /// It has then fallen so far behind that going on is of no use.
    bool is_over = false;
  };

  /// Compares the extension of a piece into earlier ones with their own alignment of those bases.
  [[nodiscard]] Contest contest(std::span<const Block> extension, bool is_leftward) const;

  /// What is left of each, in the order that they were added.
  [[nodiscard]] std::vector<AlignedPiece> pieces() const;

 private:
  struct HeldBlock : Block {
    u64 piece;
  };

  void vacate(Range own);

  const SequencePair& pair_;
  Range sequence_;
  /// By their ends.
  std::map<i64, HeldBlock> blocks_;
  /// Without their blocks.
  std::vector<AlignedPiece> pieces_;
};

}  // namespace tseed
