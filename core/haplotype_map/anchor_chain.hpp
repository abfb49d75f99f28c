#pragma once

#include <span>
#include <vector>

#include "core/haplotype_map/block.hpp"
#include "core/index/catalog.hpp"

namespace tseed {

/// Anchors on one strand of one reference sequence, whose starts and ends ascend on both sides. They may overlap.
struct AnchorChain {
  /// What a substitution takes from the score.
  static constexpr i64 kDifferenceCost = 5;

  std::vector<Block> anchors;
  /// The bases in its anchors, less what the gaps between them cost.
  i64 score = 0;
};

/// The chain that scores best, by dynamic programming. The anchors are in the order of the haplotype.
AnchorChain best_chain(std::span<const Block> anchors, const Catalog& catalog);

/// The score of the best chain that gives a chain's bases another place.
i64 rival_score(const AnchorChain& chain, std::span<const Block> anchors, const Catalog& catalog);

}  // namespace tseed
