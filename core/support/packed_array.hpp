#pragma once

#include "core/support/integers.hpp"
#include "core/support/memory.hpp"

namespace tseed {

/// A read-only array of fixed-width integers, lowest bit first, as sdsl::int_vector lays them out.
/// The width is at most 56, or 64, and eight readable bytes follow the data, so one unaligned load reads any item.
class PackedArray {
 public:
  static constexpr u32 kWidestUnaligned = 56;

  PackedArray() = default;
  PackedArray(const void* data, u64 size, u32 width)
      : data_(static_cast<const u8*>(data)), size_(size), mask_(~u64{0} >> (64 - width)), width_(width) {}

  u64 operator[](u64 index) const {
    const u64 bit = index * width_;
    u64 word = 0;
    std::memcpy(&word, data_ + bit / 8, sizeof word);
    return (word >> (bit % 8)) & mask_;
  }
  template <class Fetch = FetchNow>
  void prefetch_item(u64 index, Fetch&& fetch = {}) const {
    fetch(data_ + index * width_ / 8);
  }

  [[nodiscard]] u64 size() const { return size_; }
  [[nodiscard]] u32 width() const { return width_; }
  [[nodiscard]] u64 mask() const { return mask_; }
  [[nodiscard]] u64 bytes() const { return divide_up(size_ * width_, 8); }
  template <class T>
  [[nodiscard]] const T* data() const {
    return reinterpret_cast<const T*>(data_);
  }

 private:
  const u8* data_ = nullptr;
  u64 size_ = 0;
  u64 mask_ = 0;
  u32 width_ = 0;
};

}  // namespace tseed
