#include "plugin/src/boundary.hpp"

#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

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

tseed_status record_failure() noexcept {
  const auto fail = [](tseed_status status, const char* message) {
    tseed_set_last_error(message);
    return status;
  };
  try {
    throw;
  } catch (const Error& error) {
    return fail(status_of(error.fault()), error.what());
  } catch (const std::bad_alloc&) {
    return fail(TSEED_ERROR_MEMORY, "out of memory");
  } catch (const std::length_error&) {
    return fail(TSEED_ERROR_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return fail(TSEED_ERROR_INTERNAL, error.what());
  } catch (...) {
    return fail(TSEED_ERROR_INTERNAL, "an unknown exception was thrown");
  }
}

}  // namespace tseed
