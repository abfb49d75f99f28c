#pragma once

#include "core/impute/imputation.hpp"
#include "core/impute/marker_counter.hpp"
#include "core/panel/text_reader.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// Infers a sample from the markers that were counted in its reads. The result does not depend on the threads.
/// Throws Fault::kData if the reads tell nothing.
Imputation impute(const TextReader& text, const Panel& panel, const MarkerCounter& counted,
                  const ImputeOptions& options, const Workers& workers);

}  // namespace tseed
