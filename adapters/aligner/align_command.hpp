#pragma once

#include "adapters/aligner/options.hpp"

namespace tseed::app {

/// `arguments` start with the command's name. `command_line` is for the SAM header.
void run_align(Dialect dialect, std::span<char*> arguments, const std::string& command_line);

}  // namespace tseed::app
