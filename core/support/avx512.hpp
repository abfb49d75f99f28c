#pragma once

#include "core/support/dispatch.hpp"
#include "core/support/integers.hpp"

#ifdef TSEED_AVX512

#include "core/support/intrinsics.hpp"

namespace tseed {

/// Words that take the usual operators.
using Eight = u64 __attribute__((vector_size(64)));

/// A `Word` is a number or an address.
template <typename Word>
TSEED_AVX512 inline Eight load(const Word* words) {
  return Eight(_mm512_loadu_si512(static_cast<const void*>(words)));
}

template <typename Word>
TSEED_AVX512 inline void store(Word* words, Eight values) {
  _mm512_storeu_si512(static_cast<void*>(words), __m512i(values));
}

/// Stores the chosen lanes side by side, and returns their number. It may write all eight words.
template <typename Word>
TSEED_AVX512 inline u32 store_chosen(Word* words, __mmask8 chosen, Eight values) {
  store(words, Eight(_mm512_maskz_compress_epi64(chosen, __m512i(values))));
  return std::popcount(chosen);
}

/// reverse_complement_word() of each.
TSEED_AVX512 inline Eight reverse_complements(Eight words) {
  // A matrix over bits that turns round the four pairs in a byte.
  const __m512i in_bytes = _mm512_gf2p8affine_epi64_epi8(__m512i(words), _mm512_set1_epi64(0x4080102004080102), 0xFF);
  return Eight(_mm512_multishift_epi64_epi8(_mm512_set1_epi64(0x0008101820283038), in_bytes));
}

/// All of them if `count` is 8 or more.
TSEED_AVX512 inline __mmask8 first_lanes(u32 count) { return _bzhi_u32(0xFF, std::min(count, 8U)); }

}  // namespace tseed

#endif
