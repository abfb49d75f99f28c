#pragma once

#include <archive.h>

#include <exception>
#include <vector>

#include "adapters/common/library.hpp"
#include "adapters/streams/byte_source.hpp"

namespace tseed::app {

/// A libarchive reader that draws on a ByteSource.
class ArchiveStream {
 public:
  explicit ArchiveStream(std::unique_ptr<ByteSource> source) : source_(std::move(source)), reader_(archive_read_new()) {
    if (!reader_) throw std::bad_alloc();
  }
  ArchiveStream(const ArchiveStream&) = delete;
  ArchiveStream& operator=(const ArchiveStream&) = delete;

  [[nodiscard]] archive* reader() const { return reader_.get(); }

  /// Call once the formats are chosen.
  [[nodiscard]] bool open() { return archive_read_open(reader(), this, nullptr, supply, nullptr) == ARCHIVE_OK; }

  /// Whether the source has bytes that libarchive has not used, other than the zeros that tapes and some archivers add.
  [[nodiscard]] bool has_unused_bytes() {
    const auto are_zeros = [&] { return supplied_ - archive_filter_bytes(reader(), -1) <= last_zeros_; };
    for (const void* block = nullptr; are_zeros();) {
      if (supply(reader(), this, &block) <= 0) return false;
    }
    return true;
  }

  /// Throws what the source threw, or else `cause` with libarchive's own words.
  [[noreturn]] void fail(const std::string& cause) const {
    rethrow_source_failure();
    const char* detail = archive_error_string(reader());
    throw StreamFault(detail == nullptr ? cause : cause + " (" + detail + ")");
  }

  void rethrow_source_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  /// No exception may pass through libarchive.
  static la_ssize_t supply(archive* /*reader*/, void* self, const void** block) noexcept {
    auto& stream = *static_cast<ArchiveStream*>(self);
    try {
      const auto count = static_cast<la_ssize_t>(stream.source_->read(stream.block_));
      *block = stream.block_.data();
      stream.supplied_ += count;
      const std::size_t last = std::string_view(stream.block_.data(), count).find_last_not_of('\0');
      stream.last_zeros_ =
          last == std::string_view::npos ? stream.last_zeros_ + count : count - 1 - static_cast<std::int64_t>(last);
      return count;
    } catch (...) {
      stream.failure_ = std::current_exception();
      return -1;
    }
  }

  std::unique_ptr<ByteSource> source_;
  std::vector<char> block_ = std::vector<char>(std::size_t{1} << 14);
  std::int64_t supplied_ = 0;
  /// How many zeros those end with.
  std::int64_t last_zeros_ = 0;
  std::exception_ptr failure_;
  Owned<archive, archive_read_free> reader_;
};

}  // namespace tseed::app
