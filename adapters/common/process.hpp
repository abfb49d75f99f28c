#pragma once

#include <functional>
#include <span>
#include <string>

namespace tseed::app {

/// Runs a command's body and returns its exit status, with a message for whatever it throws.
/// Meanwhile an interrupt or a closed pipe removes the registered files and ends the process without a word.
int run_command(const char* program, const std::function<int()>& body);

void warn(const std::string& message);
void note(const std::string& message);
/// Both are shown unless this says otherwise.
void set_verbosity(bool shows_warnings, bool shows_notes);

/// TMPDIR, or the system's.
std::string temporary_directory();

/// The arguments on one line without control characters, as a SAM header needs them.
std::string command_line(std::span<char*> arguments);

/// While it lives, a fatal signal removes the file.
class RemoveOnSignal {
 public:
  explicit RemoveOnSignal(std::string path);
  RemoveOnSignal(const RemoveOnSignal&) = delete;
  RemoveOnSignal& operator=(const RemoveOnSignal&) = delete;
  ~RemoveOnSignal();

 private:
  std::string path_;
};

/// Removes the registered files and exits with status 1. A signal's handler may call it.
[[noreturn]] void end_at_once(const char* message);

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
