#pragma once

#include <functional>
#include <span>
#include <string>

namespace tseed::app {

/// Runs a command's body and returns its exit status, with a message for whatever it throws.
/// Meanwhile an interrupt or a closed pipe removes the registered files and ends the process without a word.
int run_command(const char* program, const std::function<int()>& body);

void warn(const std::string& message);

/// The arguments on one line without control characters, as a SAM header needs them.
std::string command_line(std::span<char*> arguments);

/// While it lives, a fatal signal removes the file. The path must outlive it.
class RemoveOnSignal {
 public:
  explicit RemoveOnSignal(const char* path);
  RemoveOnSignal(const RemoveOnSignal&) = delete;
  RemoveOnSignal& operator=(const RemoveOnSignal&) = delete;
  ~RemoveOnSignal();

 private:
  const char* path_;
};

/// While it lives, a first interrupt is only noted, so that the library can be cancelled and can clean up.
/// The destructor then delivers it.
class DeferredInterrupt {
 public:
  DeferredInterrupt();
  DeferredInterrupt(const DeferredInterrupt&) = delete;
  DeferredInterrupt& operator=(const DeferredInterrupt&) = delete;
  ~DeferredInterrupt();

  static bool is_pending();
};

}  // namespace tseed::app
