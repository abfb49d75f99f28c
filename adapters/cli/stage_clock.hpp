#pragma once

#include <algorithm>
#include <chrono>
#include <ctime>
#include <string>
#include <vector>

namespace tseed::app {

/// Adds up the time of each stage of a build, on the wall and on the processors.
class StageClock {
 public:
  /// The time until the next call goes to this stage. That before the first call does too.
  void enter(const std::string& name) {
    if (!stages_.empty() && stages_[current_].name == name) return;
    if (!stages_.empty()) book();
    current_ = std::ranges::find(stages_, name, &Stage::name) - stages_.begin();
    if (current_ == stages_.size()) stages_.push_back({name});
  }

  /// Each with a comma after it. A stage's serial seconds are those that would leave the other threads so idle, but no
  /// more than it took: while all wait for the disk, they are idle too.
  std::string json_members(unsigned threads) {
    book();
    std::string text = "  \"threads\": " + std::to_string(threads) + ",\n  \"stages\": {";
    for (const auto& [name, wall, processor] : stages_) {
      const double serial = threads == 1 ? wall : std::clamp((threads * wall - processor) / (threads - 1), 0.0, wall);
      text += (text.back() == '{' ? "\n    \"" : ",\n    \"") + name + "\": {\"seconds\": " + std::to_string(wall) +
              ", \"processor_seconds\": " + std::to_string(processor) +
              ", \"serial_seconds\": " + std::to_string(serial) + "}";
    }
    return text + "\n  },\n";
  }

 private:
  using Clock = std::chrono::steady_clock;
  struct Stage {
    std::string name;
    double wall = 0;
    double processor = 0;
  };

  void book() {
    const Clock::time_point wall = Clock::now();
    const std::clock_t processor = std::clock();
    stages_[current_].wall += std::chrono::duration<double>(wall - last_wall_).count();
    stages_[current_].processor += static_cast<double>(processor - last_processor_) / CLOCKS_PER_SEC;
    last_wall_ = wall;
    last_processor_ = processor;
  }

  std::vector<Stage> stages_;
  std::size_t current_ = 0;
  Clock::time_point last_wall_ = Clock::now();
  std::clock_t last_processor_ = std::clock();
};

}  // namespace tseed::app
