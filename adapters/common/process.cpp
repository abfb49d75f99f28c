#include "adapters/common/process.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>
#include <tuple>

#include "adapters/common/failure.hpp"
#include "adapters/common/index_watch.hpp"

namespace tseed::app {
namespace {

const char* program_name = "tunnelseed";
bool warnings_are_shown = true;
bool notes_are_shown = true;
std::array<std::atomic<const char*>, 4> doomed_files{};
std::atomic<bool> defers_interrupt{false};
std::atomic<int> pending_signal{0};

void remove_doomed_files() {
  for (const auto& file : doomed_files) {
    if (const char* path = file.load()) unlink(path);
  }
}

extern "C" void on_signal(int number) {
  if (defers_interrupt.exchange(false)) {
    pending_signal = number;
    return;
  }
  remove_doomed_files();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

void handle_signals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (std::signal(number, on_signal) == SIG_IGN) std::signal(number, SIG_IGN);
  }
  std::signal(SIGPIPE, on_signal);
  // Passing a limit on file size then fails the write, which has a message.
  std::signal(SIGXFSZ, SIG_IGN);
}

int fail(int status, const char* message) {
  end_if_index_changed();
  std::fprintf(stderr, "%s: %s\n", program_name, message);
  return status;
}

void replace_doomed_file(const char* from, const char* to) {
  for (auto& file : doomed_files) {
    const char* expected = from;
    if (file.compare_exchange_strong(expected, to)) return;
  }
}

}  // namespace

int run_command(const char* program, const std::function<int()>& body) {
  program_name = program;
  handle_signals();
  try {
    return body();
  } catch (const UsageError& error) {
    fail(2, error.what());
    std::fprintf(stderr, "Try '%s --help'.\n", program);
    return 2;
  } catch (const std::bad_alloc&) {
    return fail(1, "out of memory");
  } catch (const std::exception& error) {
    return fail(1, error.what());
  }
}

void warn(const std::string& message) {
  if (warnings_are_shown) std::fprintf(stderr, "%s: warning: %s\n", program_name, message.c_str());
}

void note(const std::string& message) {
  if (notes_are_shown) std::fprintf(stderr, "%s: note: %s\n", program_name, message.c_str());
}

void set_verbosity(bool shows_warnings, bool shows_notes) {
  warnings_are_shown = shows_warnings;
  notes_are_shown = shows_notes;
}

std::string temporary_directory() {
  const char* chosen = std::getenv("TMPDIR");  // NOLINT(concurrency-mt-unsafe)
  return chosen == nullptr || *chosen == '\0' ? P_tmpdir : chosen;
}

std::string command_line(std::span<char*> arguments) {
  std::string line;
  for (const std::string_view argument : arguments) {
    if (!line.empty()) line += ' ';
    for (const char letter : argument)
      line += static_cast<unsigned char>(letter) < ' ' || letter == '\x7F' ? ' ' : letter;
  }
  return line;
}

RemoveOnSignal::RemoveOnSignal(std::string path) : path_(std::move(path)) {
  replace_doomed_file(nullptr, path_.c_str());
}

RemoveOnSignal::~RemoveOnSignal() { replace_doomed_file(path_.c_str(), nullptr); }

void end_at_once(const char* message) {
  // Several threads may meet the same fault at once.
  static std::atomic_flag is_ending;
  while (is_ending.test_and_set()) pause();
  remove_doomed_files();
  for (const char* text : {program_name, ": ", message, "\n"})
    std::ignore = write(STDERR_FILENO, text, std::strlen(text));
  _exit(1);
}

DeferredInterrupt::DeferredInterrupt() { defers_interrupt = true; }

DeferredInterrupt::~DeferredInterrupt() {
  defers_interrupt = false;
  if (is_pending()) std::raise(pending_signal);
}

bool DeferredInterrupt::is_pending() { return pending_signal != 0; }

}  // namespace tseed::app
