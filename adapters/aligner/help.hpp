#pragma once

#include "adapters/aligner/options.hpp"

namespace tseed::app {

std::string align_help(Dialect dialect);

/// What tunnelseed-bwa prints without arguments. Pipelines look for the version in it.
std::string bwa_overview();

}  // namespace tseed::app
