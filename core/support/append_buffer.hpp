#pragma once

#include <vector>

#include "core/support/integers.hpp"

namespace tseed {

/// Items that are appended through a pointer, after one test for room.
template <class T>
class AppendBuffer {
 public:
  void clear() { size_ = 0; }
  [[nodiscard]] u64 size() const { return size_; }
  [[nodiscard]] const T* data() const { return items_.data(); }

  /// Returns the end. Call advance_to() with the new one.
  T* room_for(u64 count) {
    if (size_ + count > items_.size()) [[unlikely]]
      grow(size_ + count);
    return items_.data() + size_;
  }
  void advance_to(const T* end) { size_ = end - items_.data(); }

 private:
  [[gnu::noinline]] void grow(u64 least) { items_.resize(least + least / 2); }

  std::vector<T> items_;
  u64 size_ = 0;
};

}  // namespace tseed
