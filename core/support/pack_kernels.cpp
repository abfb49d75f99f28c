#include "core/support/pack_kernels.hpp"

#include "core/platform/byte_vectors.hpp"

#ifdef TSEED_AVX2
#include "core/support/intrinsics.hpp"
#endif

namespace tseed {
namespace {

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

/// For a word's worth of letters or more. pack_word(32 letters) gives their word.
template <class PackWord>
[[gnu::always_inline]] inline void pack_by_words(std::span<const u8> letters, u64* words, PackWord pack_word) {
  constexpr std::size_t kWidth = kBasesPerWord;
  const std::size_t whole = letters.size() / kWidth;
  for (std::size_t i = 0; i < whole; ++i) words[i] = pack_word(&letters[i * kWidth]);
  // The last load overlaps the one before, so that it stays inside the caller's memory.
  if (const std::size_t rest = letters.size() % kWidth; rest != 0)
    words[whole] = pack_word(&letters[letters.size() - kWidth]) >> (2 * (kWidth - rest));
}

/// Packs 16 letters and clears the bytes of `valid` that held no base.
u64 pack_half_word(const u8* letters, Encoding encoding, ByteVector& valid) {
  using Words = u64 __attribute__((vector_size(sizeof(ByteVector))));
  ByteVector bases = load_bytes(letters);
  auto is_base = reinterpret_cast<ByteVector>(bases < kNoBase);
  if (encoding == Encoding::kAscii) {
    is_base = where_base(bases);
    // Two bits of these five letters tell their codes.
    bases = (bases >> 1) ^ (bases >> 2);
  }
  valid &= is_base;
  auto bits = std::bit_cast<Words>(bases & is_base & 3);
  bits = (bits | (bits >> 6)) & 0x000F000F000F000F;
  bits = (bits | (bits >> 12)) & 0x000000FF000000FF;
  bits = (bits | (bits >> 24)) & 0xFFFF;
  return bits[0] | (bits[1] << 16);
}

bool pack_portably(std::span<const u8> letters, Encoding encoding, u64* words) {
  if (letters.size() < kBasesPerWord) return pack_plain(letters, encoding, words);
  ByteVector valid = ~ByteVector{};
  pack_by_words(letters, words, [&](const u8* some) {
    return pack_half_word(some, encoding, valid) | (pack_half_word(some + sizeof valid, encoding, valid) << 32);
  });
  return count_leading_set(valid) == sizeof valid;
}

#ifdef TSEED_AVX2

/// Packs 32 letters and clears the lanes of `valid` that held no base.
TSEED_AVX2 inline u64 pack_word_avx2(const u8* letters, Encoding encoding, __m256i& valid) {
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

TSEED_AVX2 bool pack_avx2(std::span<const u8> letters, Encoding encoding, u64* words) {
  if (letters.size() < kBasesPerWord) return pack_plain(letters, encoding, words);
  __m256i valid = _mm256_set1_epi8(-1);
  pack_by_words(letters, words, [&](const u8* some) TSEED_AVX2 { return pack_word_avx2(some, encoding, valid); });
  return _mm256_movemask_epi8(valid) == -1;
}

#endif

}  // namespace

PackKernel pack_kernel(Kernels kernels) {
#ifdef TSEED_AVX2
  if (kernels >= Kernels::kAvx2) return pack_avx2;
#endif
  return kernels == Kernels::kPlain ? pack_plain : pack_portably;
}

}  // namespace tseed
