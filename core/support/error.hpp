#pragma once

#include <stdexcept>
#include <string>
#include <system_error>

namespace tseed {

enum class Fault { kArgument, kIo, kFormat, kVersion, kData, kLimit, kMemory, kCancelled };

/// Every failure that core foresees. The message is for the end user.
class Error : public std::runtime_error {
 public:
  Error(Fault fault, const std::string& message) : std::runtime_error(message), fault_(fault) {}
  [[nodiscard]] Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

[[noreturn]] inline void throw_io_error(const std::string& path, const char* action, int code) {
  throw Error(Fault::kIo, path + ": cannot " + action + ": " + std::generic_category().message(code));
}

}  // namespace tseed
