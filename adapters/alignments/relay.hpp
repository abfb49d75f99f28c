#pragma once

#include <fcntl.h>

#include <atomic>
#include <thread>

#include "adapters/common/failure.hpp"
#include "adapters/common/output_file.hpp"

namespace tseed::app {

/// Carries bytes from a pipe to a file on a thread of its own, and goes on taking them after a write has failed.
/// htslib 1.16 crashes if a write of CRAM fails on one of its threads, so it must never see one fail.
class Relay {
 public:
  explicit Relay(OutputFile& output) : output_(output) {
    if (pipe2(ends_.data(), O_CLOEXEC) != 0) throw system_failure(output.label(), "create", errno);
    thread_ = std::thread([this] { carry(); });
  }
  Relay(const Relay&) = delete;
  Relay& operator=(const Relay&) = delete;
  ~Relay() {
    if (thread_.joinable()) thread_.join();
    close(ends_[0]);
  }

  /// For the writer, which must close it before finish() or the destructor is called.
  [[nodiscard]] int inlet() const { return ends_[1]; }
  /// Nothing more reaches the file.
  void cut_off() { is_cut_off_ = true; }
  void throw_if_failed() const {
    if (has_failed_) std::rethrow_exception(failure_);
  }
  void finish() {
    thread_.join();
    throw_if_failed();
  }

 private:
  void carry() {
    std::vector<char> block(std::size_t{1} << 16);
    for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);) {
      count = read(ends_[0], block.data(), block.size());
      if (count <= 0 || is_cut_off_ || has_failed_) continue;
      try {
        output_.write({block.data(), static_cast<std::size_t>(count)});
      } catch (const Failure&) {
        failure_ = std::current_exception();
        has_failed_ = true;
      }
    }
  }

  OutputFile& output_;
  std::array<int, 2> ends_{};
  std::atomic<bool> is_cut_off_ = false;
  std::atomic<bool> has_failed_ = false;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace tseed::app
