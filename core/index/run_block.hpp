#pragma once

#include <array>
#include <utility>

#include "core/support/bases.hpp"

namespace tseed {

/// Up to 24 consecutive runs of the BWT in one cache line. Offsets count from the start of the block's span of rows.
/// Rows between the last bound and the next block's first have a separator for their letter.
///
/// A rank is a sum over the runs with one letter of min(end, offset) - min(start, offset). Each bound thus counts 1, -1
/// or 0 times, and one pass over the bounds adds them up, modulo 2^16 and without a branch.
struct alignas(64) RunBlock {
  static constexpr u32 kRuns = 24;

  /// How often each base occurs in the span before this block. The first run's letter has bounds[0] taken off.
  std::array<u16, kBaseCount> ranks;
  /// Three bytes with the low bit of each run's letter, and three with the high bit.
  std::array<u8, 2 * kRuns / 8> letters;
  /// Run i has the rows from bounds[i] up to bounds[i + 1]. Unused runs are empty.
  std::array<u16, kRuns + 1> bounds;

  [[nodiscard]] u32 letter(u32 run) const { return ((planes() >> run) & 1) | ((planes() >> (kRuns - 1 + run)) & 2); }

  /// A bit for each run whose letter is `base`, and for each whose letter is less.
  [[nodiscard]] u32 runs_with(u64 base) const {
    const u64 equal = planes() ^ kFlips[base];
    return equal & (equal >> kRuns) & kAllRuns;
  }
  [[nodiscard]] u32 runs_below(u32 base) const {
    const u64 low_is_less = ~planes() & (0 - u64{base & 1});
    const u64 high_is_zero = ~planes() >> kRuns;
    return ((high_is_zero & low_is_less) | ((high_is_zero | low_is_less) & (0 - u64{base >> 1}))) & kAllRuns;
  }

  /// How often a base occurs in the span before an offset, or before each of two. They are at least bounds[0].
  [[nodiscard]] u16 rank(u64 base, u32 offset) const { return ranks[base] + add_up(terms(offset, runs_with(base))); }
  [[nodiscard]] std::pair<u16, u16> rank_both(u64 base, u32 first, u32 second) const {
    const auto [a, b] = add_up_both(terms(first, runs_with(base)), terms(second, runs_with(base)));
    return {ranks[base] + a, ranks[base] + b};
  }
  /// The rows between two offsets that lie in some of the runs.
  [[nodiscard]] u16 count(u32 runs, u32 first, u32 second) const {
    return add_up(terms(second, runs) - terms(first, runs));
  }

  /// The run that holds an offset, or kRuns if it lies past the last bound.
  [[nodiscard]] u32 run_at(u32 offset) const {
    const Lanes limit = Lanes{} + static_cast<u16>(offset);
    Lanes passed{};
#pragma GCC unroll 3
    for (u32 run = 0; run < kRuns; run += kLanes) passed -= load(&bounds[run + 1]) <= limit;
    return add_up(passed);
  }

  static constexpr u64 kAllRuns = low_mask(kRuns);
  /// Turns the bits of one letter into ones, in both planes.
  static constexpr std::array<u64, kBaseCount> kFlips = {kAllRuns | (kAllRuns << kRuns), kAllRuns << kRuns, kAllRuns,
                                                         0};

 private:
  /// The compiler's own vectors, which become SSE or NEON.
  static constexpr u32 kLanes = 8;
  using Lanes = u16 __attribute__((vector_size(2 * kLanes)));
  using Halves = u64 __attribute__((vector_size(2 * kLanes)));

  /// For the bits of nine runs, how often the ends of the first eight count.
  alignas(64) static constexpr auto kSigns = [] {
    std::array<std::array<u16, kLanes>, 2 << kLanes> signs{};
    for (u32 bits = 0; bits < signs.size(); ++bits) {
      for (u32 lane = 0; lane < kLanes; ++lane) signs[bits][lane] = ((bits >> lane) & 1) - ((bits >> (lane + 1)) & 1);
    }
    return signs;
  }();

  static Lanes load(const u16* first) {
    Lanes lanes;
    std::memcpy(&lanes, first, sizeof lanes);
    return lanes;
  }

  /// By the table's bytes, which spares a shift.
  static Lanes signs_of(u64 runs, u32 first) {
    const u64 byte = (runs * sizeof(Lanes) >> first) & ((kSigns.size() - 1) * sizeof(Lanes));
    return load(reinterpret_cast<const u16*>(reinterpret_cast<const u8*>(&kSigns) + byte));
  }

  [[nodiscard]] Lanes terms(u32 offset, u32 runs) const {
    const Lanes limit = Lanes{} + static_cast<u16>(offset);
    Lanes sum{};
#pragma GCC unroll 3
    for (u32 run = 0; run < kRuns; run += kLanes) {
      const Lanes ends = load(&bounds[run + 1]);
      sum += (ends < limit ? ends : limit) * signs_of(runs, run);
    }
    return sum;
  }

  static std::pair<u16, u16> add_up_both(Lanes first, Lanes second) {
    const auto a = std::bit_cast<Halves>(first);
    const auto b = std::bit_cast<Halves>(second);
    Lanes sums = std::bit_cast<Lanes>(__builtin_shufflevector(a, b, 0, 2)) +
                 std::bit_cast<Lanes>(__builtin_shufflevector(a, b, 1, 3));
    sums += std::bit_cast<Lanes>(std::bit_cast<Halves>(sums) >> 32);
    sums += std::bit_cast<Lanes>(std::bit_cast<Halves>(sums) >> 16);
    return {u16{sums[0]}, u16{sums[kLanes / 2]}};
  }
  static u16 add_up(Lanes lanes) { return add_up_both(lanes, lanes).first; }

  [[nodiscard]] u64 planes() const {
    u64 bits = 0;
    std::memcpy(&bits, reinterpret_cast<const u8*>(this) + sizeof ranks, sizeof bits);
    return bits;
  }
};
static_assert(sizeof(RunBlock) == 64);

}  // namespace tseed
