#pragma once

#include <string_view>

#include "adapters/streams/byte_source.hpp"

namespace tseed::app {

enum class Compression { kNone, kGzip, kZstd, kXz, kBzip2 };

/// From a stream's first kSmallestRead bytes.
Compression compression_of(std::string_view start);

/// Reads every frame or member in turn. A stream that is cut, or that has something else after its end, is a fault.
std::unique_ptr<ByteSource> decompress(std::unique_ptr<ByteSource> compressed, Compression compression);

}  // namespace tseed::app
