#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <concepts>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string_view>

#include "adapters/common/library.hpp"

namespace tseed::app {

/// With a sign, or a byte that is written over.
inline constexpr std::size_t kMostDigits = 21;

inline constexpr std::uint32_t kSmallNumbers = 1000;
/// Three digits each, and in the last byte how many of them are leading zeros.
inline constexpr auto kSmallNumberDigits = [] {
  std::array<char, 4 * kSmallNumbers + 4> table{};
  for (std::size_t value = 0; value < kSmallNumbers; ++value) {
    for (std::size_t rest = value, at = 3; at > 0; rest /= 10)
      table[4 * value + --at] = static_cast<char>('0' + rest % 10);
    table[4 * value + 3] = static_cast<char>(value < 10 ? 2 : (value < 100 ? 1 : 0));
  }
  return table;
}();

/// Takes no branch on the number's length, which could not be predicted. It writes four bytes.
inline char* write_small_number(char* out, std::size_t number) {
  const char* digits = &kSmallNumberDigits[4 * number];
  const std::size_t zeros = static_cast<unsigned char>(digits[3]);
  std::memcpy(out, digits + zeros, 4);
  return out + 3 - zeros;
}

char* write_large_number(char* out, std::uint64_t number);

/// Writes a number where there is room for kMostDigits, and returns its end.
template <std::integral Number>
[[gnu::always_inline]] inline char* write_number(char* out, Number number) {
  auto size = static_cast<std::uint64_t>(number);
  if constexpr (std::is_signed_v<Number>) {
    *out = '-';
    out += number < 0 ? 1 : 0;
    size = number < 0 ? 0 - size : size;
  }
  return size < kSmallNumbers ? write_small_number(out, size) : write_large_number(out, size);
}

inline char* write_text(char* out, std::string_view text) { return std::copy(text.begin(), text.end(), out); }

/// Growing bytes that are never zero-filled, and that realloc can grow without a copy.
class ByteBuffer {
 public:
  [[nodiscard]] char* data() const { return bytes_.get(); }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::string_view view() const { return {data(), size_}; }
  void clear() { size_ = 0; }

  /// Returns the end, with room for `count` more bytes after it. Call advance() for those written.
  char* room_for(std::size_t count) {
    if (size_ + count >= capacity_) [[unlikely]]
      grow(count);
    return data() + size_;
  }
  void advance(std::size_t count) { size_ += count; }
  void advance_to(const char* end) { size_ = end - data(); }

  ByteBuffer& operator<<(std::string_view text) {
    std::copy(text.begin(), text.end(), room_for(text.size()));
    advance(text.size());
    return *this;
  }
  ByteBuffer& operator<<(char letter) {
    *room_for(1) = letter;
    advance(1);
    return *this;
  }
  template <std::integral Number>
    requires(sizeof(Number) > 1)
  ByteBuffer& operator<<(Number number) {
    advance_to(write_number(room_for(kMostDigits), number));
    return *this;
  }

 private:
  void grow(std::size_t count);

  Owned<char, std::free> bytes_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace tseed::app
