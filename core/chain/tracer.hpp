#pragma once

#include <vector>

#include "core/chain/hit.hpp"

namespace tseed {

/// A match of this many bases is taken up after a difference.
inline constexpr i64 kSolid = 8;

struct Guide : Stripe {
  /// Not 0 if it is part of a haplotype's alignment, which is then followed through any number of differences.
  u32 witness = 0;
};

/// Finds the exact matches of a read along some guides, between them and beyond them, as far as it follows the
/// reference through substitutions and short indels. The guides are in order on both sequences, and may overlap.
/// The matches are collinear and disjoint. Those at the ends may not be worth their gaps; scoring cuts them off.
void trace_matches(const Comparison& comparison, std::span<const Guide> guides, std::vector<Stripe>& matches);

}  // namespace tseed
