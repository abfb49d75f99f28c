#pragma once

#include <condition_variable>
#include <vector>

#include "adapters/common/serial_times.hpp"

namespace tseed::app {

/// A command's threads. None is set aside for the input: one that would wait for it unpacks or splits what comes next.
class Crew {
 public:
  using Lock = std::unique_lock<std::mutex>;

  /// Work that can be done before it is needed.
  class Chore {
   public:
    /// Does one piece, with the lock released meanwhile. Returns false at once if there is none to do.
    virtual bool work_ahead(Lock& lock) = 0;

   protected:
    ~Chore() = default;
  };

  explicit Crew(unsigned threads, bool is_timed = false) : threads_(threads), times_(is_timed) {}

  [[nodiscard]] unsigned threads() const { return threads_; }
  SerialTimes& times() { return times_; }

  /// It guards the chores' states, and the calls below need it.
  [[nodiscard]] Lock lock() { return Lock(lock_); }
  void add(Chore& chore) { chores_.push_back(&chore); }
  void remove(Chore& chore) { std::erase(chores_, &chore); }
  void announce_change() { changed_.notify_all(); }
  void await_change(Lock& lock) { changed_.wait(lock); }

  /// Does a piece of some chore, or else waits for a change.
  void help(Lock& lock) {
    for (Chore* chore : chores_) {
      if (chore->work_ahead(lock)) return;
    }
    await_change(lock);
  }

 private:
  unsigned threads_;
  SerialTimes times_;
  std::mutex lock_;
  std::condition_variable changed_;
  std::vector<Chore*> chores_;
};

/// Who helps with one input. Without a crew, its reader does all the work.
struct Help {
  Crew* crew = nullptr;
  /// Ends the names of its stages, since those of two mates' files run side by side.
  std::string suffix;
};

}  // namespace tseed::app
