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

inline constexpr std::size_t kMostDigits = 20;

/// Writes a number where there is room for kMostDigits, and returns its end. Most are small, and those take no branch
/// on their length, which could not be predicted.
template <std::integral Number>
char* write_number(char* out, Number number) {
  constexpr std::uint32_t kSmall = 1000;
  // Up to three digits, and their number in the last byte.
  static constexpr auto kSpelled = [] {
    std::array<std::array<char, 4>, kSmall> table{};
    for (std::uint32_t value = 0; value < kSmall; ++value) {
      const int digits = value < 10 ? 1 : (value < 100 ? 2 : 3);
      for (std::uint32_t rest = value, at = digits; at > 0; rest /= 10)
        table[value][--at] = static_cast<char>('0' + rest % 10);
      table[value][3] = static_cast<char>(digits);
    }
    return table;
  }();
  if (static_cast<std::uint64_t>(number) >= kSmall) return std::to_chars(out, out + kMostDigits, number).ptr;
  std::memcpy(out, kSpelled[number].data(), 4);
  return out + kSpelled[number][3];
}

/// Growing bytes that are never zero-filled, and that realloc can grow without a copy.
class ByteBuffer {
 public:
  [[nodiscard]] char* data() const { return bytes_.get(); }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::string_view view() const { return {data(), size_}; }
  void clear() { size_ = 0; }

  /// Returns the end, with room for `count` more bytes after it. Call advance() for those written.
  char* room_for(std::size_t count) {
    if (capacity_ - size_ < count || capacity_ == 0) grow(count);
    return data() + size_;
  }
  void advance(std::size_t count) { size_ += count; }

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
    char* end = room_for(kMostDigits);
    advance(write_number(end, number) - end);
    return *this;
  }

 private:
  void grow(std::size_t count);

  Owned<char, std::free> bytes_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace tseed::app
