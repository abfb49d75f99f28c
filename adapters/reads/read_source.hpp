#pragma once

#include <atomic>

#include "adapters/reads/read_file.hpp"

namespace tseed::app {

/// The reads of some files, one file after another.
class ReadSource {
 public:
  ReadSource(std::vector<std::string> paths, HtsSettings& settings, Crew& crew)
      : paths_(std::move(paths)), settings_(settings), crew_(crew), bytes_in_all_(total_bytes(paths_)) {}

  /// As ReadFile::fill; false after the last file.
  bool fill(Chunk& chunk, ChunkSize size) {
    while (!file_ || !file_->fill(chunk, size)) {
      if (next_file_ == paths_.size()) return false;
      file_.reset();
      bytes_before_file_ = bytes_read_;
      input_ = std::make_unique<InputFile>(paths_[next_file_++], nullptr, Help{&crew_, ""});
      file_.emplace(*input_, settings_);
    }
    bytes_read_ = bytes_before_file_ + input_->bytes_read();
    return true;
  }

  /// Any thread may ask. The total is 0 if it is not known.
  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }
  [[nodiscard]] std::uint64_t bytes_in_all() const { return bytes_in_all_; }

 private:
  std::vector<std::string> paths_;
  HtsSettings& settings_;
  Crew& crew_;
  std::uint64_t bytes_in_all_;
  std::uint64_t bytes_before_file_ = 0;
  std::atomic<std::uint64_t> bytes_read_ = 0;
  std::size_t next_file_ = 0;
  std::unique_ptr<InputFile> input_;
  std::optional<ReadFile> file_;
};

}  // namespace tseed::app
