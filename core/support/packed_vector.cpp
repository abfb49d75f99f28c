#include "core/support/packed_vector.hpp"

#include <new>

namespace tseed {

PackedVector::PackedVector(u64 size, u32 width) {
  if (width > PackedArray::kWidestUnaligned) width = 64;
  // Fresh pages are zero, aligned, and given back at once when freed.
  const u64 bytes = divide_up(size * width, 8) + sizeof(u64);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  memory_ = {static_cast<u8*>(memory), Unmap{bytes}};
  advise_huge_pages(memory, bytes);
  view_ = PackedArray(memory, size, width);
}

void PackedVector::Unmap::operator()(u8* memory) const { munmap(memory, bytes); }

PackedVector PackedVector::narrowest(std::span<const u64> values) {
  u64 all_bits = 0;
  for (const u64 value : values) all_bits |= value;
  PackedVector packed(values.size(), bits_for(all_bits));
  for (u64 i = 0; i < values.size(); ++i) packed.set(i, values[i]);
  return packed;
}

PackedVector PackedVector::of_bytes(const void* data, u64 bytes) {
  PackedVector packed(bytes, 8);
  if (bytes > 0) std::memcpy(packed.data<u8>(), data, bytes);
  return packed;
}

}  // namespace tseed
