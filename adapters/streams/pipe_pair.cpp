#include "adapters/streams/pipe_pair.hpp"

#include <poll.h>

#include <mutex>
#include <optional>
#include <vector>

#include "adapters/common/scratch_file.hpp"

namespace tseed::app {
namespace {

/// Bytes that were read before they were wanted.
class Backlog {
 public:
  [[nodiscard]] bool is_large() const { return overflow_ || memory_.size() >= kMemoryBytes; }

  void add(std::string_view bytes) {
    if (!overflow_ && is_large()) overflow_.emplace(temporary_directory());
    if (overflow_) {
      overflow_->append(bytes);
    } else {
      memory_ += bytes;
    }
  }

  std::size_t take(std::span<char> buffer) {
    if (!memory_.empty()) {
      const std::size_t count = memory_.copy(buffer.data(), buffer.size(), taken_);
      taken_ += count;
      if (taken_ == memory_.size()) {
        memory_.clear();
        taken_ = 0;
      }
      return count;
    }
    if (!overflow_) return 0;
    const std::size_t count = std::min(buffer.size(), overflow_->size() - taken_);
    overflow_->read_at(taken_, buffer.data(), count);
    taken_ += count;
    if (taken_ == overflow_->size()) {
      overflow_.reset();
      taken_ = 0;
    }
    return count;
  }

 private:
  static constexpr std::size_t kMemoryBytes = std::size_t{8} << 20;

  std::string memory_;
  /// What came after memory_.
  std::optional<ScratchFile> overflow_;
  /// Of the first of the two that holds anything.
  std::uint64_t taken_ = 0;
};

class PipePair {
 public:
  PipePair() = default;
  PipePair(const PipePair&) = delete;
  PipePair& operator=(const PipePair&) = delete;
  ~PipePair() {
    for (const Pipe& pipe : pipes_) {
      if (pipe.descriptor >= 0) close(pipe.descriptor);
    }
  }

  /// Opened so, a named pipe does not wait for its writer, and poll() reports its end only once one has come and gone.
  void open_side(int side, const std::string& path) {
    pipes_[side].descriptor =
        path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (pipes_[side].descriptor < 0) throw system_failure(path, "open", errno);
  }

  std::size_t read(int side, std::span<char> buffer) {
    // Two streams that htslib reads are each drawn on by a thread.
    const std::lock_guard guard(lock_);
    Pipe& wanted = pipes_[side];
    Pipe& other = pipes_[1 - side];
    if (const std::size_t count = wanted.backlog.take(buffer)) return count;
    // A writer that is merely slower than its twin is given some time before the disk is used.
    for (bool is_patient = true; wanted.descriptor >= 0;) {
      constexpr int kPatienceMilliseconds = 250;
      const bool waits_alone = is_patient && other.backlog.is_large();
      std::array<pollfd, 2> ready{{{wanted.descriptor, POLLIN, 0}, {other.descriptor, POLLIN, 0}}};
      if (poll(ready.data(), waits_alone ? 1 : 2, waits_alone ? kPatienceMilliseconds : -1) == 0) is_patient = false;
      if (ready[0].revents != 0) {
        if (const std::size_t count = wanted.read(buffer)) return count;
      } else if (ready[1].revents != 0) {
        if (const std::size_t count = other.read(block_)) other.backlog.add({block_.data(), count});
      }
    }
    return 0;
  }

 private:
  struct Pipe {
    /// Closes the pipe at its end.
    std::size_t read(std::span<char> buffer) {
      const ssize_t count = ::read(descriptor, buffer.data(), buffer.size());
      if (count < 0 && errno != EAGAIN && errno != EINTR)
        throw StreamFault("cannot read: " + std::generic_category().message(errno));
      if (count == 0) {
        close(descriptor);
        descriptor = -1;
      }
      return std::max<ssize_t>(count, 0);
    }

    int descriptor = -1;
    Backlog backlog;
  };

  std::mutex lock_;
  std::array<Pipe, 2> pipes_;
  std::vector<char> block_ = std::vector<char>(std::size_t{1} << 16);
};

class PipeSide final : public ByteSource {
 public:
  PipeSide(std::shared_ptr<PipePair> pair, int side) : pair_(std::move(pair)), side_(side) {}

  std::size_t read(std::span<char> buffer) override { return pair_->read(side_, buffer); }

 private:
  std::shared_ptr<PipePair> pair_;
  int side_;
};

}  // namespace

bool is_pipe(const std::string& path) {
  struct stat status{};
  const int result = path == "-" ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status);
  return result == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

std::array<std::unique_ptr<ByteSource>, 2> open_pipe_pair(const std::string& first, const std::string& second) {
  const auto pair = std::make_shared<PipePair>();
  pair->open_side(0, first);
  pair->open_side(1, second);
  return {std::make_unique<PipeSide>(pair, 0), std::make_unique<PipeSide>(pair, 1)};
}

}  // namespace tseed::app
