#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace tseed {

/// Sixteen bytes, which the compiler keeps in one register of SSE2 or NEON.
using ByteVector = std::uint8_t __attribute__((vector_size(16)));

inline ByteVector load_bytes(const void* first) {
  ByteVector bytes;
  std::memcpy(&bytes, first, sizeof bytes);
  return bytes;
}

/// Of a comparison's result, how many bytes hold from the first on.
inline std::size_t count_leading_set(ByteVector flags) {
  const auto [low, high] = std::bit_cast<std::array<std::uint64_t, 2>>(~flags);
  return (low != 0 ? std::countr_zero(low) : 64 + std::countr_zero(high)) / 8;
}

/// Sets each byte of `to` to what `change` makes of that byte of `from`, a vector at a time. They may be the same
/// bytes. The compiler's own loops end a byte at a time, which is most of the work on a short read.
template <class Change>
void change_bytes(const void* from, std::size_t count, void* to, Change change) {
  const auto changed = [&](std::size_t at, std::size_t bytes) {
    ByteVector vector{};
    std::memcpy(&vector, static_cast<const char*>(from) + at, bytes);
    return change(vector);
  };
  constexpr std::size_t kWidth = sizeof(ByteVector);
  if (count == 0) return;
  if (count < kWidth) {
    const ByteVector all = changed(0, count);
    std::memcpy(to, &all, count);
    return;
  }
  const ByteVector last = changed(count - kWidth, kWidth);
  for (std::size_t at = 0; at + kWidth < count; at += kWidth) {
    const ByteVector next = changed(at, kWidth);
    std::memcpy(static_cast<char*>(to) + at, &next, kWidth);
  }
  std::memcpy(static_cast<char*>(to) + count - kWidth, &last, kWidth);
}

/// 255 in each byte that is this letter, in either case, and 0 in the others.
inline ByteVector where_letter(ByteVector letters, std::uint8_t capital) {
  return reinterpret_cast<ByteVector>((letters & static_cast<std::uint8_t>(~' ')) == capital);
}

/// The same for A, C, G, T and U.
inline ByteVector where_base(ByteVector letters) {
  // A and C differ in one bit, and so do T and U.
  return where_letter(letters | 2, 'C') | where_letter(letters, 'G') | where_letter(letters | 1, 'U');
}

}  // namespace tseed
