#pragma once

#include <array>
#include <utility>

#include "core/support/bases.hpp"

namespace tseed {

/// Up to 24 consecutive runs of the BWT in one cache line. Offsets count from the start of the block's span of rows.
/// Rows between the last bound and the next block's first have a separator for their letter.
struct alignas(64) RunBlock {
  static constexpr u32 kRuns = 24;

  /// How often each base occurs in the span before this block.
  std::array<u16, kBaseCount> ranks;
  /// Three bytes with the low bit of each run's letter, and three with the high bit.
  std::array<u8, 2 * kRuns / 8> letters;
  /// Run i has the rows from bounds[i] up to bounds[i + 1]. Unused runs are empty.
  std::array<u16, kRuns + 1> bounds;

  [[nodiscard]] u32 letter(u32 run) const { return ((low_plane() >> run) & 1) | (((high_plane() >> run) & 1) << 1); }

  /// A bit for each run whose letter is `base`, and for each whose letter is less. Higher bits are arbitrary.
  [[nodiscard]] u32 runs_with(u32 base) const {
    return (low_plane() ^ ((base & 1) - 1)) & (high_plane() ^ ((base >> 1) - 1));
  }
  [[nodiscard]] u32 runs_below(u32 base) const {
    const u32 low_is_less = ~low_plane() & (0 - (base & 1));
    return (~high_plane() & low_is_less) | ((~high_plane() | low_is_less) & (0 - (base >> 1)));
  }

  /// The rows before `offset` in some of the runs. It has no branch, which is what makes a step cheap.
  [[nodiscard]] u32 rows_before(u32 offset, u32 runs) const { return add_up(rows_in_lanes(offset, runs)); }

  [[nodiscard]] std::pair<u32, u32> rows_before_both(u32 first, u32 second, u32 runs) const {
    const auto a = std::bit_cast<Halves>(rows_in_lanes(first, runs));
    const auto b = std::bit_cast<Halves>(rows_in_lanes(second, runs));
    Halves sums = Halves{a[0], b[0]} + Halves{a[1], b[1]};
    sums += sums >> 32;
    sums += sums >> 16;
    const auto lanes = std::bit_cast<Lanes>(sums);
    return {lanes[0], lanes[kLanes / 2]};
  }

  /// The run that holds an offset, or kRuns if it lies past the last bound.
  [[nodiscard]] u32 run_at(u32 offset) const {
    const Lanes limit = Lanes{} + static_cast<u16>(offset);
    Lanes passed{};
#pragma GCC unroll 3
    for (u32 run = 0; run < kRuns; run += kLanes) passed -= load(&bounds[run + 1]) <= limit;
    return add_up(passed);
  }

 private:
  /// The compiler's own vectors, which become SSE or NEON.
  static constexpr u32 kLanes = 8;
  using Lanes = u16 __attribute__((vector_size(2 * kLanes)));
  using Halves = u64 __attribute__((vector_size(2 * kLanes)));

  alignas(64) static constexpr auto kMasks = [] {
    std::array<std::array<u16, kLanes>, 256> masks{};
    for (u32 bits = 0; bits < masks.size(); ++bits) {
      for (u32 lane = 0; lane < kLanes; ++lane) masks[bits][lane] = ((bits >> lane) & 1) != 0 ? 0xFFFF : 0;
    }
    return masks;
  }();

  static Lanes load(const u16* first) {
    Lanes lanes;
    std::memcpy(&lanes, first, sizeof lanes);
    return lanes;
  }
  [[nodiscard]] Lanes rows_in_lanes(u32 offset, u32 runs) const {
    const Lanes limit = Lanes{} + static_cast<u16>(offset);
    Lanes sum{};
#pragma GCC unroll 3
    for (u32 run = 0; run < kRuns; run += kLanes) {
      const Lanes begins = load(&bounds[run]);
      const Lanes ends = load(&bounds[run + 1]);
      sum += ((ends < limit ? ends : limit) - (begins < limit ? begins : limit)) &
             load(kMasks[(runs >> run) & 0xFF].data());
    }
    return sum;
  }
  /// The total fits in 16 bits, so no partial sum carries.
  static u32 add_up(Lanes lanes) {
    const auto halves = std::bit_cast<Halves>(lanes);
    return ((halves[0] + halves[1]) * 0x0001000100010001) >> 48;
  }
  [[nodiscard]] u32 plane(u32 first_byte) const {
    u32 bits = 0;
    std::memcpy(&bits, reinterpret_cast<const u8*>(this) + sizeof ranks + first_byte, sizeof bits);
    return bits;
  }
  [[nodiscard]] u32 low_plane() const { return plane(0); }
  [[nodiscard]] u32 high_plane() const { return plane(kRuns / 8); }
};
static_assert(sizeof(RunBlock) == 64);

}  // namespace tseed
