#pragma once

#include <map>

#include "adapters/aligner/options.hpp"

namespace tseed::app {

/// The last value of each option that is read only once all are known, by its name, such as "-k".
using GivenValues = std::map<std::string, std::string, std::less<>>;

/// Sets the preset and the numbers. A preset or a match score changes the defaults, whatever the order of the options.
void take_numeric_options(const GivenValues& given, AlignCommand& options);

bool is_minimap2_preset(const std::string& name);

}  // namespace tseed::app
