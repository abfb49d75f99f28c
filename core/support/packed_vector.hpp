#pragma once

#include <algorithm>
#include <memory>
#include <span>

#include "core/support/packed_array.hpp"

namespace tseed {

/// The owning, writable form of a PackedArray, held in an sdsl::int_vector. It starts as zeros.
/// Threads may write at once to ranges that start at multiples of 64 items.
class PackedVector {
 public:
  PackedVector() : PackedVector(0, 1) {}
  PackedVector(u64 size, u32 width);
  PackedVector(PackedVector&&) noexcept;
  PackedVector& operator=(PackedVector&&) noexcept;
  ~PackedVector();

  /// The values at the least width that holds them.
  static PackedVector narrowest(std::span<const u64> values);
  static PackedVector of_bytes(const void* data, u64 bytes);

  void set(u64 index, u64 value);
  [[nodiscard]] const PackedArray& view() const { return view_; }
  [[nodiscard]] u64* words();

 private:
  struct Storage;
  std::unique_ptr<Storage> storage_;
  PackedArray view_;
};

}  // namespace tseed
