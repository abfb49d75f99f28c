#pragma once

#include <string>
#include <string_view>

#include "adapters/common/byte_buffer.hpp"
#include "core/platform/files.hpp"

namespace tseed::app {

/// A temporary file with no name. What is appended is buffered until something is read.
class ScratchFile {
 public:
  explicit ScratchFile(const std::string& directory)
      : label_("temporary file in " + directory), descriptor_(platform::create_scratch(directory)) {
    if (descriptor_ < 0) throw system_failure(directory, "create a temporary file", errno);
  }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { close(descriptor_); }

  [[nodiscard]] std::uint64_t size() const { return written_ + waiting_.size(); }

  /// Returns where the bytes start.
  std::uint64_t append(std::string_view bytes) {
    const std::uint64_t start = size();
    if (waiting_.size() + bytes.size() <= kBufferBytes) {
      waiting_ << bytes;
    } else {
      write_at(start, bytes);
    }
    return start;
  }

  void write_at(std::uint64_t offset, std::string_view bytes) {
    flush();
    put(offset, bytes);
  }

  /// What has never been written reads as zeros.
  void read_at(std::uint64_t offset, char* bytes, std::uint64_t count) {
    flush();
    const std::int64_t done = platform::read_at(descriptor_, offset, bytes, count);
    if (done < 0) throw system_failure(label_, "read", errno);
    std::fill(bytes + done, bytes + count, 0);
  }

  /// Replaces what `bytes` holds.
  std::string_view load(std::uint64_t offset, std::uint64_t count, ByteBuffer& bytes) {
    bytes.clear();
    read_at(offset, bytes.room_for(count), count);
    bytes.advance(count);
    return bytes.view();
  }

 private:
  static constexpr std::size_t kBufferBytes = std::size_t{1} << 18;

  void flush() {
    put(written_, waiting_.view());
    waiting_.clear();
  }

  void put(std::uint64_t offset, std::string_view bytes) {
    if (!platform::write_at(descriptor_, offset, bytes.data(), bytes.size()))
      throw system_failure(label_, "write", errno);
    written_ = std::max(written_, offset + bytes.size());
  }

  std::string label_;
  int descriptor_;
  std::uint64_t written_ = 0;
  ByteBuffer waiting_;
};

}  // namespace tseed::app
