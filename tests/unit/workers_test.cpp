#include "core/support/workers.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <thread>

#include "core/support/error.hpp"

namespace tseed {
namespace {

TEST(Workers, UseEachPieceOnceAndInOrder) {
  for (const u32 threads : {1, 2, 5}) {
    for (u64 count = 0; count < 40; ++count) {
      std::vector<u64> used;
      Workers(threads).run_in_order<u64>(
          nullptr, count, 3, [](u64 number, u64& piece) { piece = number; }, [&](u64 piece) { used.push_back(piece); });
      std::vector<u64> all(count);
      std::iota(all.begin(), all.end(), 0);
      EXPECT_EQ(used, all) << threads << " threads";
    }
  }
}

TEST(Workers, ReportOnlyOnTheCallersThread) {
  for (const u32 threads : {1, 2}) {
    const std::thread::id caller = std::this_thread::get_id();
    const Workers workers(threads, [&](const char*, u64, u64) {
      EXPECT_EQ(std::this_thread::get_id(), caller);
      return false;
    });
    std::future<void> task = workers.start([&] { workers.report("a task", 0, 1); });
    if (threads == 1) {
      EXPECT_THROW(task.get(), Error);
    } else {
      EXPECT_NO_THROW(task.get());
    }
    EXPECT_THROW(workers.report("the caller", 0, 1), Error);
  }
}

}  // namespace
}  // namespace tseed
