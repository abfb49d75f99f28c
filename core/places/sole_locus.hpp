#pragma once

#include <span>

#include "core/index/index.hpp"
#include "core/search/match.hpp"

namespace tseed {

/// What a caller needs of a match: the locus of its first base, or only a diagonal that all of it lies on, though maybe
/// with substitutions.
enum class Placing { kByFirstBase, kByDiagonal };

/// For callers that want loci and not positions. If the reference spells a match on its search's diagonal, and all
/// its rows map to one base, then that occurrence stands for them all, and becomes its `top` without a toehold.
void take_sole_loci(const Index& index, PackedBases query, std::span<Match> matches,
                    Placing placing = Placing::kByFirstBase);

}  // namespace tseed
