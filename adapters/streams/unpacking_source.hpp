#pragma once

#include "adapters/common/crew.hpp"
#include "adapters/streams/compression.hpp"
#include "adapters/streams/peeked_source.hpp"

namespace tseed::app {

/// Gives what decompress() does, with the crew unpacking ahead: BGZF on many threads, and all else on one at a time.
std::unique_ptr<ByteSource> unpack(std::unique_ptr<PeekedSource> compressed, Compression compression, const Help& help);

}  // namespace tseed::app
