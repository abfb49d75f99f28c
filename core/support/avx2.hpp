#pragma once

#include <array>

#include "core/support/dispatch.hpp"
#include "core/support/integers.hpp"

#ifdef TSEED_AVX2

#include "core/support/intrinsics.hpp"

namespace tseed::avx2 {

/// Words that take the usual operators. A comparison gives all ones in the lanes where it holds.
using Four = u64 __attribute__((vector_size(32)));
inline constexpr u32 kLanes = 4;

/// A `Word` is a number or an address.
template <typename Word>
TSEED_AVX2 inline Four load_four(const Word* words) {
  return Four(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(words)));
}

template <typename Word>
TSEED_AVX2 inline void store(Word* words, Four values) {
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(words), __m256i(values));
}

/// For numbers below 2^63, since AVX2 compares only those with a sign.
TSEED_AVX2 inline Four is_greater(Four a, Four b) { return Four(_mm256_cmpgt_epi64(__m256i(a), __m256i(b))); }

/// A bit for each lane whose highest bit is set.
TSEED_AVX2 inline u32 top_bits(Four values) { return _mm256_movemask_pd(__m256d(values)); }

/// By the highest bit of each lane of `chooser`.
TSEED_AVX2 inline Four choose(Four chooser, Four if_set, Four if_clear) {
  return Four(_mm256_blendv_pd(__m256d(if_clear), __m256d(if_set), __m256d(chooser)));
}

TSEED_AVX2 inline Four less_of(Four a, Four b) { return choose(is_greater(a, b), b, a); }

TSEED_AVX2 inline Four first_lanes(u32 count) { return is_greater(Four{} + count, Four{0, 1, 2, 3}); }

/// The product of each lane's low 32 bits and those of a number.
TSEED_AVX2 inline Four times_half(Four values, u64 factor) {
  return Four(_mm256_mul_epu32(__m256i(values), __m256i(Four{} + factor)));
}

/// The compiler would make a product with a constant from dozens of shifts.
TSEED_AVX2 inline Four times(Four values, u64 factor) {
  return times_half(values, factor) + ((times_half(values >> 32, factor) + times_half(values, factor >> 32)) << 32);
}

/// The sum of each lane's bytes.
TSEED_AVX2 inline Four add_bytes(__m256i bytes) { return Four(_mm256_sad_epu8(bytes, __m256i{})); }

TSEED_AVX2 inline Four count_ones(Four values) {
  constexpr u64 kLowHalves = 0x0F0F0F0F0F0F0F0F;
  const __m256i counts = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
  return add_bytes(_mm256_shuffle_epi8(counts, __m256i(values & kLowHalves)) +
                   _mm256_shuffle_epi8(counts, __m256i((values >> 4) & kLowHalves)));
}

/// For each choice of lanes, the halves of words that put them side by side.
alignas(64) inline constexpr auto kGatherings = [] {
  std::array<std::array<u64, kLanes>, 1 << kLanes> halves{};
  for (u64 chosen = 0; chosen < halves.size(); ++chosen) {
    for (u64 rest = chosen, next = 0; rest != 0; rest &= rest - 1)
      halves[chosen][next++] = u64(2 * std::countr_zero(rest)) * 0x1'0000'0001 + 0x1'0000'0000;
  }
  return halves;
}();

/// Stores the chosen lanes side by side, and returns their number. It writes all four words.
template <typename Word>
TSEED_AVX2 inline u32 store_chosen(Word* words, u32 chosen, Four values) {
  store(words, Four(_mm256_permutevar8x32_epi32(__m256i(values), __m256i(load_four(kGatherings[chosen].data())))));
  return std::popcount(chosen);
}

}  // namespace tseed::avx2

#endif
