#include "core/support/workers.hpp"

#include <atomic>
#include <exception>
#include <mutex>
#include <thread>

#include "core/support/error.hpp"

namespace tseed {
namespace {

thread_local bool runs_beside_caller = false;

}  // namespace

void Workers::report(const char* stage, u64 done, u64 total) const {
  if (stage == nullptr || !observer_ || runs_beside_caller) return;
  if (!observer_(stage, done, total)) throw Error(Fault::kCancelled, "cancelled");
}

std::future<void> Workers::start(const std::function<void()>& task) const {
  const std::launch when = threads_ > 1 ? std::launch::async | std::launch::deferred : std::launch::deferred;
  return std::async(when, [task, caller = std::this_thread::get_id()] {
    runs_beside_caller |= std::this_thread::get_id() != caller;
    task();
  });
}

void Workers::run_numbered(const char* stage, u64 count, const std::function<void(u64, u32)>& task) const {
  std::atomic<u64> next{0};
  std::atomic<u64> done{0};
  std::mutex failure_lock;
  std::exception_ptr failure;
  const auto work = [&](u32 thread) {
    try {
      for (u64 i = next++; i < count; i = next++) {
        if (thread == 0) report(stage, done, count);
        task(i, thread);
        ++done;
      }
    } catch (...) {
      next = count;
      const std::lock_guard guard(failure_lock);
      if (!failure) failure = std::current_exception();
    }
  };
  {
    std::vector<std::jthread> helpers;
    try {
      for (u32 i = 1; i < std::min<u64>(threads_, count); ++i) helpers.emplace_back(work, i);
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads give the same result.
    }
    work(0);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace tseed
