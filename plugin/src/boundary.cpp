#include "plugin/src/boundary.hpp"

#include <array>

#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// A fixed buffer, because reporting that memory ran out must not need any.
thread_local std::array<char, 8192> last_error{};

tseed_status status_of(Fault fault) {
  switch (fault) {
    case Fault::kArgument: return TSEED_ERROR_ARGUMENT;
    case Fault::kIo: return TSEED_ERROR_IO;
    case Fault::kFormat: return TSEED_ERROR_FORMAT;
    case Fault::kVersion: return TSEED_ERROR_VERSION;
    case Fault::kData: return TSEED_ERROR_DATA;
    case Fault::kLimit: return TSEED_ERROR_LIMIT;
    case Fault::kMemory: return TSEED_ERROR_MEMORY;
    case Fault::kCancelled: return TSEED_ERROR_CANCELLED;
  }
  return TSEED_ERROR_INTERNAL;
}

}  // namespace

void require_known_kernels() {
  if (requested_kernels()) return;
  std::string message = std::string(kKernelsVariable) + " must name kernels that this processor runs:";
  for (const std::string_view name : std::span(kKernelNames).first(static_cast<std::size_t>(fastest_kernels()) + 1))
    message.append(name == kKernelNames[0] ? " " : ", ").append(name);
  throw Error(Fault::kArgument, message);
}

tseed_status record_core_failure() noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return boundary::fail(status_of(error.fault()), error.what());
  } catch (...) {
    return boundary::record_failure();
  }
}

}  // namespace tseed

const char* tseed_last_error() { return tseed::last_error.data(); }

void tseed_set_last_error(const char* message) {
  // The message may be the last one, or a part of it.
  const std::size_t length = message == nullptr ? 0 : std::min(std::strlen(message), tseed::last_error.size() - 1);
  if (length > 0) std::memmove(tseed::last_error.data(), message, length);
  tseed::last_error[length] = '\0';
}

const char* tseed_kernels() { return tseed::requested_kernels() ? name_of(tseed::chosen_kernels()).data() : nullptr; }

const char* tseed_version() { return TSEED_VERSION_TEXT; }
