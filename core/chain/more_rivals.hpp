#pragma once

#include "core/chain/chain.hpp"

namespace tseed {

/// Appends a read's `usual` chains, and as further rivals those of a `wider` search that lie elsewhere, up to
/// `max_rivals` in all. Its parts and their odds stay as they are.
void append_with_more_rivals(const ChainResults& usual, const ChainResults& wider, u64 read, u64 max_rivals,
                             ChainResults& results);

}  // namespace tseed
