#include <array>

#include "core/support/dispatch.hpp"
#include "plugin/src/boundary.hpp"

namespace {

/// A fixed buffer, because reporting that memory ran out must not need any.
thread_local std::array<char, 8192> last_error{};

}  // namespace

const char* tseed_last_error() { return last_error.data(); }

void tseed_set_last_error(const char* message) {
  // The message may be the last one, or a part of it.
  const std::size_t length = message == nullptr ? 0 : std::min(std::strlen(message), last_error.size() - 1);
  if (length > 0) std::memmove(last_error.data(), message, length);
  last_error[length] = '\0';
}

const char* tseed_kernels() { return tseed::requested_kernels() ? name_of(tseed::chosen_kernels()).data() : nullptr; }

const char* tseed_version() { return TSEED_VERSION_TEXT; }
