#pragma once

#include <optional>

#include "adapters/aligner/argument_scanner.hpp"

namespace tseed::app {

/// The name of what minimap2's sr implies: in a lone file, neighbours with one name are mates.
inline constexpr const char* kPairsNeighbours = "minimap2 --frag";

/// Nothing unless -x names one of minimap2's presets. Then its letters have its meaning, and are given under the names
/// that they have here, or as "minimap2 -X" where bwa has nothing like them. Throws for one that cannot be honoured.
std::optional<std::vector<Argument>> arguments_as_minimap2s(std::span<char*> arguments);

}  // namespace tseed::app
