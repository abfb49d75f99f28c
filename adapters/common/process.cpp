#include "adapters/common/process.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <new>

#include "adapters/common/failure.hpp"

namespace tseed::app {
namespace {

const char* program_name = "tunnelseed";
std::array<std::atomic<const char*>, 4> doomed_files{};
std::atomic<bool> defers_interrupt{false};
std::atomic<int> pending_signal{0};

extern "C" void on_signal(int number) {
  if (defers_interrupt.exchange(false)) {
    pending_signal = number;
    return;
  }
  for (const auto& file : doomed_files) {
    if (const char* path = file.load()) unlink(path);
  }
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

void warn(const std::string& message) { std::fprintf(stderr, "%s: warning: %s\n", program_name, message.c_str()); }

std::string command_line(std::span<char*> arguments) {
  std::string line;
  for (const std::string_view argument : arguments) {
    if (!line.empty()) line += ' ';
    for (const char letter : argument)
      line += static_cast<unsigned char>(letter) < ' ' || letter == '\x7F' ? ' ' : letter;
  }
  return line;
}

RemoveOnSignal::RemoveOnSignal(const char* path) : path_(path) { replace_doomed_file(nullptr, path); }
RemoveOnSignal::~RemoveOnSignal() { replace_doomed_file(path_, nullptr); }

DeferredInterrupt::DeferredInterrupt() { defers_interrupt = true; }

DeferredInterrupt::~DeferredInterrupt() {
  defers_interrupt = false;
  if (is_pending()) std::raise(pending_signal);
}

bool DeferredInterrupt::is_pending() { return pending_signal != 0; }

}  // namespace tseed::app
