#pragma once

#include <cstddef>
#include <string_view>

namespace tseed::app {

/// How many letters at the start of a text are A, C, G, T, U or N, in either case.
/// On a line of bases, one pass thus checks the letters and finds the line's end.
using BaseScanner = std::size_t (*)(std::string_view text);

std::size_t scan_bases_plain(std::string_view text);

/// The fastest scanner that this processor runs.
BaseScanner best_base_scanner();

/// Whether every byte is from '!' to '~', as qualities must be.
bool is_printable(std::string_view text);

}  // namespace tseed::app
