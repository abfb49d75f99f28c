#include "adapters/common/serial_times.hpp"

#include <ctime>
#include <utility>

namespace tseed::app {
namespace {

constexpr std::int64_t kNanosecondsPerSecond = 1'000'000'000;

std::int64_t nanoseconds_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return time.tv_sec * kNanosecondsPerSecond + time.tv_nsec;
}

}  // namespace

SerialTimes::Nanoseconds* SerialTimes::of(const std::string& stage) {
  const std::lock_guard guard(lock_);
  return is_wanted_ ? &stages_[stage] : nullptr;
}

std::string SerialTimes::as_json_members() const {
  const auto whole = static_cast<double>(nanoseconds_on(CLOCK_PROCESS_CPUTIME_ID));
  std::string shares;
  for (const auto& [stage, time] : stages_)
    shares += (shares.empty() ? "\"" : ", \"") + stage + "\": " + std::to_string(static_cast<double>(time) / whole);
  return "  \"processor_seconds\": " + std::to_string(whole / kNanosecondsPerSecond) + ",\n  \"serial_shares\": {" +
         shares + "},\n";
}

SerialTimes::Nanoseconds* StageTimer::switch_to(SerialTimes::Nanoseconds* stage) {
  thread_local SerialTimes::Nanoseconds* current = nullptr;
  thread_local std::int64_t since = 0;
  if (stage == current) return stage;
  const std::int64_t now = nanoseconds_on(CLOCK_THREAD_CPUTIME_ID);
  if (current != nullptr) *current += now - since;
  since = now;
  return std::exchange(current, stage);
}

}  // namespace tseed::app
