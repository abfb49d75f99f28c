#pragma once

#include <vector>

#include "core/support/files.hpp"

namespace tseed {

/// Items that are appended and then read in order, any number of times, through a small buffer and a scratch file.
/// sdsl::int_vector_buffer does this for integers, but needs a named file, which a killed build would leave behind,
/// and does not report a failed write.
template <class T>
class Spool {
 public:
  static constexpr u64 kBufferedItems = (u64{1} << 18) / sizeof(T);

  class Reader {
   public:
    Reader(const Spool& spool, u64 begin, u64 end) : spool_(&spool), next_(begin), end_(end) {}

    [[nodiscard]] bool is_done() const { return taken_ == items_.size() && next_ == end_; }
    T take() {
      if (taken_ == items_.size()) {
        items_.resize(std::min(kBufferedItems, end_ - next_));
        spool_->read(next_, items_);
        next_ += items_.size();
        taken_ = 0;
      }
      return items_[taken_++];
    }

   private:
    const Spool* spool_;
    u64 next_;
    u64 end_;
    std::vector<T> items_;
    u64 taken_ = 0;
  };

  explicit Spool(const std::string& directory) : file_(File::create_scratch(directory)) {}

  void push_back(const T& item) {
    if (buffer_.size() == kBufferedItems) flush();
    buffer_.push_back(item);
  }
  void append(std::span<const T> items) {
    flush();
    write(items);
  }

  [[nodiscard]] u64 size() const { return written_ + buffer_.size(); }
  [[nodiscard]] Reader reader() const { return {*this, 0, size()}; }

  template <class Visit>
  void for_each(Visit visit) const {
    for (Reader items = reader(); !items.is_done();) visit(items.take());
  }

  /// Calls visit(span) for some items at a time.
  template <class Visit>
  void for_each_block(const Visit& visit) const {
    std::vector<T> block;
    for (u64 first = 0; first < size(); first += block.size()) {
      block.resize(std::min(kBufferedItems, size() - first));
      read(first, block);
      visit(block);
    }
  }

  /// Copies the items from `first` on.
  void read(u64 first, std::span<T> items) const {
    const u64 from_file = std::min<u64>(items.size(), written_ - std::min(first, written_));
    file_.read_at(first * sizeof(T), items.data(), from_file * sizeof(T));
    for (u64 i = from_file; i < items.size(); ++i) items[i] = buffer_[first + i - written_];
  }

 private:
  void write(std::span<const T> items) {
    file_.write_at(written_ * sizeof(T), items.data(), items.size_bytes());
    written_ += items.size();
  }
  void flush() {
    write(buffer_);
    buffer_.clear();
  }

  File file_;
  u64 written_ = 0;
  std::vector<T> buffer_;
};

}  // namespace tseed
