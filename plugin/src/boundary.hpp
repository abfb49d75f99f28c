#pragma once

#include <tunnelseed.h>

#include <algorithm>
#include <cstring>

#include "core/support/bases.hpp"
#include "core/support/error.hpp"

namespace tseed {

/// Stores the message of the exception being handled for tseed_last_error, and returns its status.
tseed_status record_failure() noexcept;

/// Every entry point that can fail runs inside this, so that no exception reaches the caller.
template <class Body>
tseed_status guarded(Body body) noexcept {
  try {
    body();
    return TSEED_OK;
  } catch (...) {
    return record_failure();
  }
}

inline void require(bool holds, const char* message) {
  if (!holds) throw Error(Fault::kArgument, message);
}

/// Clears a result before anything can fail.
template <class T>
void clear_result(T** result) {
  require(result != nullptr, "the pointer for the result is NULL");
  *result = nullptr;
}

inline void require_known_flags(u32 flags, u32 known) {
  if ((flags & ~known) != 0) throw Error(Fault::kVersion, "a flag is unknown to this release of tunnelseed");
}

inline Encoding to_encoding(u32 encoding) {
  require(encoding == TSEED_ASCII || encoding == TSEED_CODES, "the encoding must be TSEED_ASCII or TSEED_CODES");
  return encoding == TSEED_ASCII ? Encoding::kAscii : Encoding::kCodes;
}

/// The caller's struct may be shorter or longer than this release's. Fields that this release lacks are zeroed.
template <class Options>
void init_options(Options* options, std::size_t size, Options defaults) {
  if (options == nullptr || size < sizeof defaults.size) return;
  defaults.size = static_cast<u32>(size);
  std::memset(options, 0, size);
  std::memcpy(options, &defaults, std::min(size, sizeof defaults));
}

/// A longer struct is accepted as long as it asks for nothing that this release lacks.
template <class Options>
Options read_options(const Options* given, Options defaults) {
  if (given == nullptr) return defaults;
  constexpr u32 kLargest = 4096;
  u32 size = 0;
  std::memcpy(&size, given, sizeof size);
  require(size >= 2 * sizeof size && size <= kLargest, "the options have a wrong size; fill them with their init call");
  const auto* bytes = reinterpret_cast<const u8*>(given);
  if (size > sizeof defaults && std::any_of(bytes + sizeof defaults, bytes + size, [](u8 byte) { return byte != 0; })) {
    throw Error(Fault::kVersion, "an option is unknown to this release of tunnelseed");
  }
  std::memcpy(&defaults, given, std::min<std::size_t>(size, sizeof defaults));
  return defaults;
}

}  // namespace tseed
