#pragma once

#include <vector>

#include "core/index/catalog.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// No entrance is deeper.
inline constexpr i64 kDepthCap = 64;

/// For each node, the least d >= depth at which R[j, j + d) occurs at most `copies` times in R, held to the cap and to
/// the end of the fragment. 0 at a separator.
std::vector<u8> entrance_depths(const Catalog& catalog, const Parameters& parameters, u64 memory_bytes,
                                const Workers& workers);

}  // namespace tseed
