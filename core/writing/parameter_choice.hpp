#pragma once

#include "core/index/sections.hpp"

namespace tseed {

// The parameters that suit an input. None of them changes a seed.

/// The least k with 4^k >= count: where a random k-mer stops being expected among `count` of them.
constexpr u64 saturating_k(u64 count) { return (bits_for(count - 1) + 1) / 2; }

u64 choose_minimizer_k(u64 reference_length);

/// Needs the counts of rows and runs.
u64 choose_table_k(const Parameters& parameters);

}  // namespace tseed
