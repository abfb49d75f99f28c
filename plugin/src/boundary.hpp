#pragma once

#include "core/support/bases.hpp"
#include "core/support/error.hpp"
#include "plugin/boundary/rules.hpp"

namespace tseed {

using boundary::clear_result;
using boundary::init_options;
using boundary::read_options;
using boundary::require;
using boundary::require_known_flags;
using boundary::require_within_limit;

/// As boundary::record_failure, but it knows the core's errors too.
tseed_status record_core_failure() noexcept;

template <class Body>
tseed_status guarded(Body body) noexcept {
  return boundary::guarded(body, record_core_failure);
}

inline Encoding to_encoding(u32 encoding) {
  boundary::require_encoding(encoding);
  return encoding == TSEED_ASCII ? Encoding::kAscii : Encoding::kCodes;
}

void require_known_kernels();

}  // namespace tseed
