#pragma once

#include <sdsl/int_vector.hpp>
#include <span>

#include "core/support/memory.hpp"

namespace tseed {

/// An array of integers that grows without being copied: sdsl-lite resizes by realloc, which moves pages rather than
/// bytes, and leaves new ones untouched. A std::vector would need three times its size for a moment.
template <class T>
class GrowingArray {
 public:
  void append(std::span<const T> items) { std::copy(items.begin(), items.end(), grow(items.size())); }

  /// Adds items, and returns the first. They are not set.
  T* grow(u64 count) {
    if (size_ + count > storage_.size()) {
      storage_.resize(2 * (size_ + count));
      advise_huge_pages(storage_.data(), storage_.size() * sizeof(T));
    }
    return data() + std::exchange(size_, size_ + count);
  }

  void push_back(T item) { append({&item, 1}); }

  [[nodiscard]] u64 size() const { return size_; }
  [[nodiscard]] T* data() { return reinterpret_cast<T*>(storage_.data()); }
  [[nodiscard]] const T* data() const { return reinterpret_cast<const T*>(storage_.data()); }
  const T& operator[](u64 i) const { return data()[i]; }
  void release() { *this = {}; }

 private:
  sdsl::int_vector<8 * sizeof(T)> storage_;
  u64 size_ = 0;
};

}  // namespace tseed
