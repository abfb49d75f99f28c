#pragma once

#include <vector>

#include "core/index/catalog.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// No entrance is deeper. A node that is still too common at the cap can be passed through but not looked up.
inline constexpr i64 kDepthCap = 64;

struct EntranceDepth {
  /// The least d >= depth at which R[j, j + d) occurs at most `copies` times in R, held to the cap and to the end of
  /// the fragment. 0 at a separator.
  u8 depth : 7;
  /// Whether it was held.
  u8 is_capped : 1;
};

/// One for each node.
std::vector<EntranceDepth> entrance_depths(const Catalog& catalog, const Parameters& parameters,
                                           const Workers& workers);

}  // namespace tseed
