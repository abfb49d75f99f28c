#include "core/index/minimizer_table.hpp"

#include "core/support/avx2.hpp"

namespace tseed {
namespace {

constexpr u64 kLastKmer = MinimizerTable::kKmersPerWindow - 1;
constexpr u64 kHashBits = ~low_mask(MinimizerTable::kNumberBits);

u64 least_hash_plainly(u64 forward, u64 backward, u64 mask) {
  u64 least = ~u64{0};
#pragma GCC unroll 16
  for (u64 i = 0; i <= kLastKmer; ++i) {
    const u64 canonical = std::min((forward >> (2 * i)) & mask, (backward >> (2 * (kLastKmer - i))) & mask);
    least = std::min(least, ((~canonical * kHashMultiplier) & kHashBits) | i);
  }
  return least;
}

#ifdef TSEED_AVX2

TSEED_AVX2 u64 least_hash_by_avx2(u64 forward, u64 backward, u64 mask) {
  using avx2::Four;
  using avx2::less_of;
  static_assert(MinimizerTable::kKmersPerWindow % avx2::kLanes == 0);
  // With this bit flipped, numbers with a sign compare as those without.
  constexpr u64 kSign = u64{1} << 63;
  Four least{};
#pragma GCC unroll 4
  for (u64 first = 0; first <= kLastKmer; first += avx2::kLanes) {
    const Four i = Four{0, 1, 2, 3} + first;
    const Four canonical =
        less_of(((Four{} + forward) >> (2 * i)) & mask, ((Four{} + backward) >> (2 * (kLastKmer - i))) & mask);
    const Four hashes = (avx2::times(~canonical, kHashMultiplier) & kHashBits) ^ (i | kSign);
    least = first == 0 ? hashes : less_of(least, hashes);
  }
  least = less_of(least, __builtin_shufflevector(least, least, 2, 3, 0, 1));
  return less_of(least, __builtin_shufflevector(least, least, 1, 0, 3, 2))[0] ^ kSign;
}

#endif

}  // namespace

MinimizerTable::LeastHash MinimizerTable::least_hash_kernel([[maybe_unused]] Kernels kernels) {
#ifdef TSEED_AVX2
  if (kernels >= Kernels::kAvx2) return least_hash_by_avx2;
#endif
  return least_hash_plainly;
}

}  // namespace tseed
