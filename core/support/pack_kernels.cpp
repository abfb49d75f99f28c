#include "core/support/pack_kernels.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace tseed {

bool pack_plain(std::span<const u8> letters, Encoding encoding, u64* words) {
  u64 seen = 0;
  for (std::size_t start = 0; start < letters.size(); start += kBasesPerWord) {
    const std::size_t count = std::min<std::size_t>(kBasesPerWord, letters.size() - start);
    u64 word = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const u64 base = to_base(letters[start + i], encoding);
      seen |= base;
      word |= (base & 3) << (2 * i);
    }
    *words++ = word;
  }
  return (seen & kNoBase) == 0;
}

#if defined(__x86_64__)
namespace {

/// Packs 32 letters and clears the lanes of `valid` that held no base.
[[gnu::target("avx2")]] inline u64 pack_word_avx2(const u8* letters, Encoding encoding, __m256i& valid) {
  __m256i bases = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(letters));
  __m256i is_base;
  if (encoding == Encoding::kAscii) {
    // A, C, G, T and U differ in their low four bits, which index both tables. No upper-cased byte equals a space.
    const __m256i expected = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(' ', 'A', ' ', 'C', 'T', 'U', ' ', 'G', ' ', ' ', ' ', ' ', ' ', ' ', ' ', ' '));
    const __m256i codes = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 0, 0, 1, 3, 3, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0));
    const __m256i upper = _mm256_andnot_si256(_mm256_set1_epi8(0x20), bases);
    is_base = _mm256_cmpeq_epi8(upper, _mm256_shuffle_epi8(expected, upper));
    bases = _mm256_shuffle_epi8(codes, upper);
  } else {
    is_base = _mm256_cmpeq_epi8(bases, _mm256_and_si256(bases, _mm256_set1_epi8(3)));
  }
  valid = _mm256_and_si256(valid, is_base);
  const __m256i pairs = _mm256_maddubs_epi16(_mm256_and_si256(bases, is_base), _mm256_set1_epi16(0x0401));
  const __m256i quads = _mm256_madd_epi16(pairs, _mm256_set1_epi32(0x00100001));
  const __m256i bytes = _mm256_shuffle_epi8(quads, _mm256_set1_epi32(0x0C080400));
  return static_cast<u64>(
      _mm_cvtsi128_si64(_mm_unpacklo_epi32(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256(bytes, 1))));
}

[[gnu::target("avx2")]] bool pack_avx2(std::span<const u8> letters, Encoding encoding, u64* words) {
  constexpr std::size_t kWidth = kBasesPerWord;
  if (letters.size() < kWidth) return pack_plain(letters, encoding, words);
  __m256i valid = _mm256_set1_epi8(-1);
  const std::size_t whole = letters.size() / kWidth;
  for (std::size_t i = 0; i < whole; ++i) words[i] = pack_word_avx2(&letters[i * kWidth], encoding, valid);
  // The last load overlaps the one before, so that it stays inside the caller's memory.
  if (const std::size_t rest = letters.size() % kWidth; rest != 0) {
    words[whole] = pack_word_avx2(&letters[letters.size() - kWidth], encoding, valid) >> (2 * (kWidth - rest));
  }
  return _mm256_movemask_epi8(valid) == -1;
}

}  // namespace

PackKernel best_pack_kernel() { return __builtin_cpu_supports("avx2") ? pack_avx2 : pack_plain; }
#else
PackKernel best_pack_kernel() { return pack_plain; }
#endif

}  // namespace tseed
