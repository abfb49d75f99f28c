#pragma once

#include <tunnelseed.h>

#include "core/support/bases.hpp"
#include "core/support/error.hpp"
#include "core/support/workers.hpp"

// The rules for errors and for options that every entry point follows.

/// Core's arrays cross the ABI without a copy.
#define TSEED_SAME_FIELD(ours, theirs, field) static_assert(offsetof(ours, field) == offsetof(theirs, field))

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

inline void require_within_limit(std::uint64_t value, std::uint64_t limit, const char* what) {
  if (value > limit) throw Error(Fault::kLimit, what + (" is over the limit of " + std::to_string(limit)));
}

/// Clears a result before anything can fail.
template <class T>
void clear_result(T** result) {
  require(result != nullptr, "the pointer for the result is NULL");
  *result = nullptr;
}

inline void require_known_flags(std::uint32_t flags, std::uint32_t known) {
  if ((flags & ~known) != 0) throw Error(Fault::kVersion, "a flag is unknown to this release of tunnelseed");
}

inline Encoding to_encoding(std::uint32_t encoding) {
  require(encoding == TSEED_ASCII || encoding == TSEED_CODES, "the encoding must be TSEED_ASCII or TSEED_CODES");
  return encoding == TSEED_ASCII ? Encoding::kAscii : Encoding::kCodes;
}

/// The caller's struct may be shorter or longer than this release's. Fields that this release lacks are zeroed.
template <class Options>
void init_options(Options* options, std::size_t size, Options defaults) {
  if (options == nullptr || size < sizeof defaults.size) return;
  defaults.size = static_cast<std::uint32_t>(size);
  std::memset(options, 0, size);
  std::memcpy(options, &defaults, std::min(size, sizeof defaults));
}

/// A longer struct is accepted as long as it asks for nothing that this release lacks.
template <class Options>
Options read_options(const Options* given, Options defaults) {
  if (given == nullptr) return defaults;
  constexpr std::uint32_t kLargest = 4096;
  std::uint32_t size = 0;
  std::memcpy(&size, given, sizeof size);
  require(size >= 2 * sizeof size && size <= kLargest, "the options have a wrong size; fill them with their init call");
  const auto* bytes = reinterpret_cast<const char*>(given);
  if (size > sizeof defaults && std::any_of(bytes + sizeof defaults, bytes + size, [](char byte) { return byte != 0; }))
    throw Error(Fault::kVersion, "an option is unknown to this release of tunnelseed");
  std::memcpy(&defaults, given, std::min<std::size_t>(size, sizeof defaults));
  return defaults;
}

/// From the options' callback.
template <class Options>
Workers::Observer observer_for(const Options& options) {
  return [options](const char* stage, u64 done, u64 total) {
    return options.progress == nullptr || options.progress(options.user_data, stage, done, total) == 0;
  };
}

void require_known_kernels();

}  // namespace tseed
