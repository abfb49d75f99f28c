#pragma once

#include "adapters/aligner/options.hpp"

namespace tseed::app {

std::string align_help(Dialect dialect);

}  // namespace tseed::app
