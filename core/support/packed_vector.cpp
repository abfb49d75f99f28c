#include "core/support/packed_vector.hpp"

#include <sdsl/int_vector.hpp>

namespace tseed {

struct PackedVector::Storage {
  sdsl::int_vector<> items;
};

PackedVector::PackedVector(u64 size, u32 width) : storage_(std::make_unique<Storage>()) {
  if (width > PackedArray::kWidestUnaligned) width = 64;
  const u64 words = divide_up(size * width, 64) + 1;
  sdsl::int_vector<>& items = storage_->items;
  items.width(static_cast<u8>(width));
  items.bit_resize(words * 64);
  advise_huge_pages(items.data(), words * sizeof(u64));
  std::fill_n(items.data(), words, 0);
  view_ = PackedArray(items.data(), size, width);
}

PackedVector::PackedVector(PackedVector&&) noexcept = default;
PackedVector& PackedVector::operator=(PackedVector&&) noexcept = default;
PackedVector::~PackedVector() = default;

PackedVector PackedVector::narrowest(std::span<const u64> values) {
  u64 all_bits = 0;
  for (const u64 value : values) all_bits |= value;
  PackedVector packed(values.size(), bits_for(all_bits));
  for (u64 i = 0; i < values.size(); ++i) packed.set(i, values[i]);
  return packed;
}

PackedVector PackedVector::of_bytes(const void* data, u64 bytes) {
  PackedVector packed(bytes, 8);
  if (bytes > 0) std::memcpy(packed.words(), data, bytes);
  return packed;
}

void PackedVector::set(u64 index, u64 value) { storage_->items[index] = value; }

u64* PackedVector::words() { return storage_->items.data(); }

}  // namespace tseed
