#include "core/support/workers.hpp"

#include <atomic>
#include <exception>
#include <mutex>
#include <thread>

#include "core/support/error.hpp"

namespace tseed {

void Workers::report(const char* stage, u64 done, u64 total) const {
  if (stage != nullptr && observer_ && !observer_(stage, done, total)) throw Error(Fault::kCancelled, "cancelled");
}

void Workers::run(const char* stage, u64 count, const std::function<void(u64)>& task) const {
  std::atomic<u64> next{0};
  std::atomic<u64> done{0};
  std::mutex failure_lock;
  std::exception_ptr failure;
  const auto work = [&](bool reports) {
    try {
      for (u64 i = next++; i < count; i = next++) {
        if (reports) report(stage, done, count);
        task(i);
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
      for (u64 i = 1; i < std::min<u64>(threads_, count); ++i) helpers.emplace_back(work, false);
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads give the same result.
    }
    work(true);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace tseed
