#pragma once

#include <algorithm>
#include <atomic>
#include <memory>
#include <span>

#include "core/support/packed_array.hpp"

namespace tseed {

/// Threads may call it at once for one word.
inline void set_bits(u64& word, u64 bits) { std::atomic_ref(word).fetch_or(bits, std::memory_order_relaxed); }

/// The owning, writable form of a PackedArray. It starts as zeros, on a cache line.
/// Threads may write at once to ranges that start at multiples of 64 items.
///
/// sdsl::int_vector has the same layout, but not the alignment, and the search library may not link it.
class PackedVector {
 public:
  PackedVector() = default;
  PackedVector(u64 size, u32 width);

  /// The values at the least width that holds them.
  static PackedVector narrowest(std::span<const u64> values);
  static PackedVector of_bytes(const void* data, u64 bytes);

  void set(u64 index, u64 value) {
    const u64 bit = index * view_.width();
    u64* word = data<u64>() + bit / 64;
    const u64 shift = bit % 64;
    word[0] = (word[0] & ~(view_.mask() << shift)) | (value << shift);
    if (shift + view_.width() > 64) word[1] = (word[1] & ~(view_.mask() >> (64 - shift))) | (value >> (64 - shift));
  }
  /// Of an item that is still zero. Threads may call it at once for any items.
  void set_shared(u64 index, u64 value) {
    const u64 bit = index * view_.width();
    u64* word = data<u64>() + bit / 64;
    const u64 shift = bit % 64;
    set_bits(word[0], value << shift);
    if (shift + view_.width() > 64) set_bits(word[1], value >> (64 - shift));
  }

  [[nodiscard]] const PackedArray& view() const { return view_; }
  template <class T>
  [[nodiscard]] T* data() {
    return reinterpret_cast<T*>(memory_.get());
  }

 private:
  struct Unmap {
    u64 bytes;
    void operator()(u8* memory) const;
  };

  std::unique_ptr<u8, Unmap> memory_{nullptr, Unmap{0}};
  PackedArray view_;
};

}  // namespace tseed
