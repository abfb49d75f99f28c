#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

namespace tseed {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;

static_assert(std::endian::native == std::endian::little, "the index is searched in place and is little-endian");

/// Half-open.
struct Range {
  i64 begin = 0;
  i64 end = 0;

  [[nodiscard]] i64 length() const { return end - begin; }
  [[nodiscard]] bool holds(Range other) const { return begin <= other.begin && other.end <= end; }
  /// Negative if they lie apart.
  [[nodiscard]] i64 overlap(Range other) const { return std::min(end, other.end) - std::max(begin, other.begin); }
  /// Its length is negative if they lie apart.
  [[nodiscard]] Range intersection(Range other) const {
    return {std::max(begin, other.begin), std::min(end, other.end)};
  }
  /// The least that holds both.
  [[nodiscard]] Range hull(Range other) const { return {std::min(begin, other.begin), std::max(end, other.end)}; }
  /// Moved along by so much.
  Range operator+(i64 by) const { return {begin + by, end + by}; }
  bool operator==(const Range&) const = default;
};

/// Requires bits < 64.
constexpr u64 low_mask(u64 bits) { return (u64{1} << bits) - 1; }

/// The width of a field that holds 0 to `largest`; at least 1.
constexpr u32 bits_for(u64 largest) { return static_cast<u32>(std::bit_width(largest | 1)); }

constexpr u64 divide_up(u64 value, u64 divisor) { return (value + divisor - 1) / divisor; }
constexpr u64 round_up(u64 value, u64 multiple) { return divide_up(value, multiple) * multiple; }

/// Maps a well-mixed hash to [0, size) by its high bits, without a division.
constexpr u64 scale_hash(u64 hash, u64 size) { return static_cast<u64>((static_cast<__uint128_t>(hash) * size) >> 64); }

/// 2^64 over the golden ratio. A product with it mixes every bit into the high ones.
inline constexpr u64 kHashMultiplier = 0x9E3779B97F4A7C15;

/// A row or position in six bytes, for the builder's large arrays and files.
class Uint48 {
 public:
  Uint48() = default;
  Uint48(u64 value) { std::memcpy(bytes_, &value, sizeof bytes_); }
  operator u64() const {
    u32 low = 0;
    u16 high = 0;
    std::memcpy(&low, bytes_, sizeof low);
    std::memcpy(&high, bytes_ + sizeof low, sizeof high);
    return low | (u64{high} << 32);
  }

 private:
  u8 bytes_[6];
};
static_assert(sizeof(Uint48) == 6);

}  // namespace tseed
