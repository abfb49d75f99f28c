#include "adapters/common/index_watch.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <array>
#include <atomic>
#include <csignal>
#include <thread>

#include "adapters/common/process.hpp"

namespace tseed::app {
namespace {

/// It is never freed, since a handler or the watching thread may use it until the process ends.
struct Watched {
  int descriptor;
  struct stat opened;
  /// Made beforehand, as a handler may not allocate.
  std::string message;
  const Watched* earlier;
};

std::atomic<const Watched*> latest = nullptr;
std::array<struct sigaction, NSIG> former_actions{};

extern "C" void on_fault(int number) {
  end_if_index_changed();
  if (number == SIGBUS) end_at_once(latest.load()->message.c_str());
  sigaction(number, &former_actions[number], nullptr);
  std::raise(number);
}

void start_watching() {
  struct sigaction action{};
  action.sa_handler = on_fault;
  for (const int number : {SIGBUS, SIGSEGV, SIGFPE, SIGABRT, SIGILL})
    sigaction(number, &action, &former_actions[number]);
  std::thread([] {
    while (true) {
      std::this_thread::sleep_for(std::chrono::seconds(1));
      end_if_index_changed();
    }
  }).detach();
}

}  // namespace

void watch_index(const std::string& path) {
  struct stat status{};
  // The library tells what is wrong with any other path.
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return;
  latest =
      new Watched{open(path.c_str(), O_RDONLY | O_CLOEXEC), status,
                  path + ": the index was cut short or overwritten, or could not be read, while it was in use", latest};
  if (latest.load()->earlier == nullptr) start_watching();
}

void end_if_index_changed() {
  for (const Watched* index = latest; index != nullptr; index = index->earlier) {
    struct stat now{};
    const struct stat& then = index->opened;
    if (fstat(index->descriptor, &now) == 0 &&
        (now.st_size != then.st_size || now.st_mtim.tv_sec != then.st_mtim.tv_sec ||
         now.st_mtim.tv_nsec != then.st_mtim.tv_nsec)) {
      end_at_once(index->message.c_str());
    }
  }
}

}  // namespace tseed::app
