#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>

namespace tseed::app {

/// The processor time of the stages that only one thread can be in at a time. The largest share among them bounds how
/// many threads a command can keep busy.
class SerialTimes {
 public:
  using Nanoseconds = std::atomic<std::int64_t>;

  explicit SerialTimes(bool is_wanted) : is_wanted_(is_wanted) {}

  /// Null if the times are not wanted, since reading a thread's clock is a system call.
  Nanoseconds* of(const std::string& stage);

  /// The members of a JSON object, each with a comma after it.
  [[nodiscard]] std::string as_json_members() const;

 private:
  bool is_wanted_;
  std::mutex lock_;
  std::map<std::string, Nanoseconds> stages_;
};

/// Books its thread's time to a stage for as long as it lives, or with null to none. One that lies inside another stops
/// the outer one's clock.
class StageTimer {
 public:
  explicit StageTimer(SerialTimes::Nanoseconds* stage) : outer_(switch_to(stage)) {}
  StageTimer(const StageTimer&) = delete;
  StageTimer& operator=(const StageTimer&) = delete;
  ~StageTimer() { switch_to(outer_); }

 private:
  /// Returns the stage that the thread was in.
  static SerialTimes::Nanoseconds* switch_to(SerialTimes::Nanoseconds* stage);

  SerialTimes::Nanoseconds* outer_;
};

}  // namespace tseed::app
