#pragma once

#include "core/impute/sample_mosaics.hpp"

namespace tseed {

/// Whether the reads over some windows of one sequence plainly have the other ploidy than they were given.
bool contradicts_ploidy(const SampleEvidence& sample, std::span<const SampleMosaics::Window> windows);

}  // namespace tseed
