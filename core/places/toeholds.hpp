#pragma once

#include <span>

#include "core/index/index.hpp"
#include "core/search/match.hpp"

namespace tseed {

/// Sets the `top` of each match that lacks it, from its toehold.
void resolve_toeholds(const Index& index, PackedBases query, std::span<Match> matches);

}  // namespace tseed
