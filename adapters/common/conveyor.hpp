#pragma once

#include <exception>
#include <functional>
#include <utility>

#include "adapters/common/crew.hpp"

namespace tseed::app {

/// Makes items in two steps and hands them over in order. `produce` runs on one thread at a time, and returns false if
/// there are no more. `refine` runs on many. The crew makes items ahead, and the taker makes any that it has not.
///
/// Items are swapped and never copied, so each step gets one with the memory, and the contents, of an earlier item.
/// Declare it after all that the steps use, so that it is destroyed first.
template <class Item>
class Conveyor final : Crew::Chore {
 public:
  Conveyor(const Help& help, const char* stage, std::function<bool(Item&)> produce, std::function<void(Item&)> refine)
      : crew_(help.crew != nullptr ? *help.crew : alone_),
        stage_(crew_.times().of(stage + help.suffix)),
        produce_(std::move(produce)),
        refine_(std::move(refine)),
        slots_(crew_.threads() == 1 ? 1 : crew_.threads() + 2) {}
  Conveyor(const Conveyor&) = delete;
  Conveyor& operator=(const Conveyor&) = delete;
  ~Conveyor() {
    Crew::Lock lock = crew_.lock();
    crew_.remove(*this);
    while (at_work_ > 0) crew_.await_change(lock);
  }

  [[nodiscard]] bool has_helpers() const { return crew_.threads() > 1; }
  [[nodiscard]] SerialTimes::Nanoseconds* stage() const { return stage_; }

  /// Returns false after the last item. What a step throws is thrown here in its turn, and from then on. An item whose
  /// `refine` threw is handed over first, with whatever it has.
  bool take(Item& item) {
    if (!is_finished_) {
      Crew::Lock lock = crew_.lock();
      if (begun_ == 0) crew_.add(*this);
      Slot& slot = slots_[taken_ % slots_.size()];
      if (begun_ == taken_) {
        // The taker's own memory is the likeliest to be in its cache.
        make(item, lock);
      } else {
        while (!slot.is_ready) work_ahead(lock) ? void() : crew_.await_change(lock);
        std::swap(item, slot.item);
      }
      ++taken_;
      slot.is_ready = false;
      failure_ = std::exchange(slot.failure, nullptr);
      is_finished_ = !slot.has_item || failure_;
      crew_.announce_change();
      if (slot.has_item) return true;
    }
    if (failure_) std::rethrow_exception(failure_);
    return false;
  }

 private:
  struct Slot {
    Item item{};
    bool is_ready = false;
    bool has_item = false;
    std::exception_ptr failure;
  };

  bool work_ahead(Crew::Lock& lock) override {
    if (is_producing_ || is_exhausted_ || begun_ == taken_ + slots_.size()) return false;
    make(slots_[begun_ % slots_.size()].item, lock);
    return true;
  }

  void make(Item& item, Crew::Lock& lock) {
    Slot& slot = slots_[begun_++ % slots_.size()];
    const auto attempt = [&](SerialTimes::Nanoseconds* stage, auto step) {
      lock.unlock();
      try {
        const StageTimer timer(stage);
        step();
      } catch (...) {
        slot.failure = std::current_exception();
      }
      lock.lock();
    };
    ++at_work_;
    is_producing_ = true;
    slot.has_item = false;
    attempt(stage_, [&] { slot.has_item = produce_(item); });
    is_producing_ = false;
    is_exhausted_ = !slot.has_item;
    crew_.announce_change();
    if (slot.has_item) attempt(nullptr, [&] { refine_(item); });
    slot.is_ready = true;
    --at_work_;
    crew_.announce_change();
  }

  Crew alone_{1};
  Crew& crew_;
  SerialTimes::Nanoseconds* stage_;
  std::function<bool(Item&)> produce_;
  std::function<void(Item&)> refine_;

  std::vector<Slot> slots_;
  std::size_t begun_ = 0;
  std::size_t taken_ = 0;
  unsigned at_work_ = 0;
  bool is_producing_ = false;
  bool is_exhausted_ = false;

  /// The taker's own.
  bool is_finished_ = false;
  std::exception_ptr failure_;
};

}  // namespace tseed::app
