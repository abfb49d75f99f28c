#pragma once

#include <array>
#include <string>

#include "adapters/streams/byte_source.hpp"

namespace tseed::app {

/// Whether a path, or "-", is a pipe or a socket.
bool is_pipe(const std::string& path);

/// Two pipes that one program may be writing, and may open and fill in any order. Neither opening nor reading one
/// ever leaves the writer stuck on the other, whose bytes wait in memory and then in a file under TMPDIR.
std::array<std::unique_ptr<ByteSource>, 2> open_pipe_pair(const std::string& first, const std::string& second);

}  // namespace tseed::app
