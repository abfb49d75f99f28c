#pragma once

#include "core/panel/text_reader.hpp"
#include "core/support/packed_vector.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// The bytes of the panel's file. They do not depend on the threads.
PackedVector build_panel(const TextReader& text, u64 index_checksum, const Workers& workers);

}  // namespace tseed
