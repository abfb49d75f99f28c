#pragma once

#include "core/index/sections.hpp"
#include "core/indexing/build_options.hpp"

namespace tseed {

/// Throws Fault::kArgument, saying what to change, so that a build fails before it has read anything.
void check_options(const BuildOptions& options);

u64 choose_anchor_k(u64 reference_length);

/// Sets the tunable parameters, given the lengths, bwt_runs and the number of distinct contexts.
void choose_parameters(const BuildOptions& options, u64 contexts, Parameters& parameters);

}  // namespace tseed
