#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace tseed::app {

enum class Verbosity { kQuiet, kUsual, kAlways };

/// Shows the stage, its progress and its time left on standard error: as one changing line on a terminal, and as
/// a line now and then in a log, if asked. Work that ends within a second shows nothing there.
class Progress {
 public:
  /// It shows nothing if the command's `output` goes to the terminal, which would tear the line.
  explicit Progress(Verbosity verbosity, const std::string& output = "");
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { erase(); }

  /// A total of 0 is unknown.
  void update(const char* stage, std::uint64_t done, std::uint64_t total);
  /// Clears the line for a message.
  void erase();

  [[nodiscard]] double seconds() const { return seconds_since(start_); }

 private:
  using Clock = std::chrono::steady_clock;
  static double seconds_since(Clock::time_point then) {
    return std::chrono::duration<double>(Clock::now() - then).count();
  }

  bool is_terminal_;
  bool is_shown_;
  bool has_line_ = false;
  std::string stage_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point stage_start_ = start_;
  Clock::time_point last_shown_ = start_;
};

}  // namespace tseed::app
