#include "plugin/src/boundary.hpp"

#include <cstdio>
#include <new>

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

tseed_status record(tseed_status status, const char* message) {
  std::snprintf(last_error.data(), last_error.size(), "%s", message);
  return status;
}

}  // namespace

tseed_status record_failure() noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return record(status_of(error.fault()), error.what());
  } catch (const std::bad_alloc&) {
    return record(TSEED_ERROR_MEMORY, "out of memory");
  } catch (const std::length_error&) {
    return record(TSEED_ERROR_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return record(TSEED_ERROR_INTERNAL, error.what());
  } catch (...) {
    return record(TSEED_ERROR_INTERNAL, "an unknown exception was thrown");
  }
}

}  // namespace tseed

const char* tseed_last_error() { return tseed::last_error.data(); }

const char* tseed_version() { return TSEED_VERSION_TEXT; }
