#include "adapters/common/progress.hpp"

#include <unistd.h>

#include <cstdio>

namespace tseed::app {
namespace {

std::string duration_text(double seconds) {
  const auto whole = static_cast<std::uint64_t>(seconds) + 1;
  if (whole < 120) return std::to_string(whole) + " s";
  return whole < 7200 ? std::to_string(whole / 60) + " min" : std::to_string(whole / 3600) + " h";
}

}  // namespace

Progress::Progress(Verbosity verbosity, const std::string& output)
    : is_terminal_(isatty(STDERR_FILENO) != 0),
      is_shown_((verbosity == Verbosity::kAlways || (verbosity == Verbosity::kUsual && is_terminal_)) &&
                (output != "-" || isatty(STDOUT_FILENO) == 0)) {}

void Progress::update(const char* stage, std::uint64_t done, std::uint64_t total) {
  if (!is_shown_) return;
  const bool is_new_stage = stage_ != stage;
  if (is_new_stage) {
    stage_ = stage;
    stage_start_ = Clock::now();
  }
  const double pause = seconds_since(last_shown_);
  if (is_terminal_ ? seconds() < 1 || (!is_new_stage && pause < 0.2) : !is_new_stage && pause < 10) return;
  last_shown_ = Clock::now();

  std::string line = "[";
  line += duration_text(seconds()) + "] " + stage_;
  if (total > 0) {
    const double share = std::min(1.0, static_cast<double>(done) / static_cast<double>(total));
    line += ": " + std::to_string(static_cast<int>(100 * share)) + "%";
    if (done > 0 && !is_new_stage)
      line += ", " + duration_text(seconds_since(stage_start_) * (1 - share) / share) + " left";
  } else if (done > 0) {
    line += ": " + std::to_string(done / 1'000'000) + " million bases";
  }
  std::fprintf(stderr, is_terminal_ ? "\r%s\033[K" : "%s\n", line.c_str());
  has_line_ = is_terminal_;
}

void Progress::erase() {
  if (has_line_) std::fputs("\r\033[K", stderr);
  has_line_ = false;
}

}  // namespace tseed::app
