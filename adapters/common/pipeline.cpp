#include "adapters/common/pipeline.hpp"

#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

namespace tseed::app {
namespace {

class Run {
 public:
  Run(const Pipeline& stages, Crew& crew)
      : stages_(stages), crew_(crew), slots_(Pipeline::slot_count(crew.threads())) {}

  void serve(unsigned thread) {
    while (const std::optional<std::size_t> slot = fill_in_turn()) {
      if (!slots_[*slot].failure) attempt(*slot, nullptr, [&] { stages_.work(*slot, thread); });
      finish(*slot);
    }
  }

  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  struct Slot {
    bool is_ready = false;
    std::exception_ptr failure;
  };

  template <class Stage>
  void attempt(std::size_t slot, SerialTimes::Nanoseconds* time, Stage stage) {
    try {
      const StageTimer timer(time);
      stage();
    } catch (...) {
      slots_[slot].failure = std::current_exception();
    }
  }

  std::optional<std::size_t> fill_in_turn() {
    Crew::Lock lock = crew_.lock();
    while (is_filling_) crew_.help(lock);
    is_filling_ = true;
    lock.unlock();
    const std::optional<std::size_t> slot = fill_next();
    lock.lock();
    is_filling_ = false;
    crew_.announce_change();
    return slot;
  }

  std::optional<std::size_t> fill_next() {
    if (input_ended_) return std::nullopt;
    {
      std::unique_lock state(state_lock_);
      slot_freed_.wait(state, [&] { return failure_ || filled_ < drained_ + slots_.size(); });
      if (failure_) return std::nullopt;
    }
    const std::size_t slot = filled_++ % slots_.size();
    input_ended_ = true;
    attempt(slot, batching_, [&] { input_ended_ = !stages_.fill(slot); });
    return input_ended_ && !slots_[slot].failure ? std::nullopt : std::optional(slot);
  }

  /// Whoever finishes the oldest slot drains it, and those after it that are ready.
  void finish(std::size_t slot) {
    std::unique_lock state(state_lock_);
    slots_[slot].is_ready = true;
    if (slot != drained_ % slots_.size()) return;
    for (; !failure_ && slots_[slot].is_ready; slot = drained_ % slots_.size()) {
      state.unlock();
      if (!slots_[slot].failure) attempt(slot, writing_, [&] { stages_.drain(slot); });
      state.lock();
      failure_ = slots_[slot].failure;
      slots_[slot].is_ready = false;
      ++drained_;
      slot_freed_.notify_all();
    }
  }

  const Pipeline& stages_;
  Crew& crew_;
  SerialTimes::Nanoseconds* batching_ = crew_.times().of("batching");
  SerialTimes::Nanoseconds* writing_ = crew_.times().of("writing");
  std::vector<Slot> slots_;

  /// Under the crew's lock. Whoever sets it has the next two to itself.
  bool is_filling_ = false;
  std::size_t filled_ = 0;
  bool input_ended_ = false;

  std::mutex state_lock_;
  std::condition_variable slot_freed_;
  std::size_t drained_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

void Pipeline::run(Crew& crew) const {
  Run run(*this, crew);
  {
    std::vector<std::jthread> helpers;
    for (unsigned thread = 1; thread < crew.threads(); ++thread)
      helpers.emplace_back([&run, thread] { run.serve(thread); });
    run.serve(0);
  }
  run.rethrow_failure();
}

}  // namespace tseed::app
