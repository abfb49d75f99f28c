#pragma once

#include <exception>
#include <string>
#include <utility>

#include "adapters/common/failure.hpp"
#include "adapters/streams/byte_source.hpp"

namespace tseed::app {

/// A source whose next bytes can be looked at before they are read.
class PeekedSource final : public ByteSource {
 public:
  explicit PeekedSource(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

  /// At least `count` bytes, unless the source ends or fails before. A fault is kept for read() to throw.
  std::string_view peek(std::size_t count) {
    seen_.erase(0, std::exchange(given_, 0));
    while (seen_.size() < count && !has_ended_) {
      const std::size_t before = seen_.size();
      seen_.resize(std::max(count, before + kSmallestRead));
      std::size_t added = 0;
      try {
        added = source_->read(std::span(seen_).subspan(before));
      } catch (const StreamFault&) {
        fault_ = std::current_exception();
      }
      seen_.resize(before + added);
      has_ended_ = added == 0;
    }
    return seen_;
  }

  /// Of those that were peeked at.
  void skip(std::size_t count) { given_ += count; }

  [[nodiscard]] bool has_failed() const { return fault_ != nullptr; }

  std::size_t read(std::span<char> buffer) override {
    if (given_ < seen_.size()) {
      const std::size_t count = seen_.copy(buffer.data(), buffer.size(), given_);
      given_ += count;
      return count;
    }
    if (fault_) std::rethrow_exception(fault_);
    return has_ended_ ? 0 : source_->read(buffer);
  }

 private:
  std::unique_ptr<ByteSource> source_;
  std::string seen_;
  std::size_t given_ = 0;
  bool has_ended_ = false;
  std::exception_ptr fault_;
};

}  // namespace tseed::app
