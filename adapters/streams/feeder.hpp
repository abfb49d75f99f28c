#pragma once

#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <thread>
#include <vector>

#include "adapters/common/failure.hpp"
#include "adapters/streams/byte_source.hpp"

namespace tseed::app {

/// Pours a source into a socket on a thread of its own, for htslib, which reads only descriptors.
class Feeder {
 public:
  explicit Feeder(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends_.data()) != 0) {
      throw system_failure("a socket", "create", errno);
    }
    thread_ = std::thread([this] { pour(); });
  }
  Feeder(const Feeder&) = delete;
  Feeder& operator=(const Feeder&) = delete;
  ~Feeder() {
    shutdown(ends_[1], SHUT_RDWR);
    thread_.join();
    close(ends_[1]);
  }

  /// For the reader to close.
  [[nodiscard]] int outlet() const { return ends_[0]; }
  /// Null unless the source failed, which the reader sees as an early end.
  [[nodiscard]] const char* fault() const { return has_failed_ ? fault_.c_str() : nullptr; }

 private:
  void pour() {
    try {
      std::vector<char> block(std::size_t{1} << 16);
      while (const std::size_t count = source_->read(block)) {
        for (std::size_t sent = 0; sent < count;) {
          const ssize_t more = send(ends_[1], block.data() + sent, count - sent, MSG_NOSIGNAL);
          if (more < 0 && errno != EINTR) return;
          sent += std::max<ssize_t>(more, 0);
        }
      }
    } catch (const std::exception& error) {
      fault_ = error.what();
      has_failed_ = true;
    }
    shutdown(ends_[1], SHUT_WR);
  }

  std::unique_ptr<ByteSource> source_;
  std::array<int, 2> ends_{};
  std::string fault_;
  std::atomic<bool> has_failed_ = false;
  std::thread thread_;
};

}  // namespace tseed::app
