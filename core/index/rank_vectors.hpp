#pragma once

#include "core/index/run_table.hpp"
#include "core/support/avx512.hpp"

#ifdef TSEED_AVX512

namespace tseed {

// RunTable::guess() and RunBlock::rank() for eight rows at once. Gathers are slow on many processors, so addresses
// pass through memory, and what is loaded from them is transposed.

TSEED_AVX512 inline Eight places_of(Eight rows) {
  Eight places;
  RunTable::find_places(rows, places);
  return places;
}

TSEED_AVX512 inline Eight entry_addresses(const RunTable::Layout& layout, Eight places) {
  return (places >> (layout.cell_bits + 6)) * sizeof(RunTable::DirectoryEntry) + std::bit_cast<u64>(layout.directory);
}

TSEED_AVX512 inline Eight span_rank_addresses(const RunTable::Layout& layout, Eight places, Eight bases) {
  return ((places >> 16) * kBaseCount + bases) * layout.rank_bytes + std::bit_cast<u64>(layout.span_ranks);
}

template <u32 kCount>
struct Words {
  Eight words[kCount];
};

/// The two words at an offset from each of eight addresses.
template <class T>
TSEED_AVX512 inline Words<2> load_pair_of_each(const T* const* addresses, u32 offset = 0) {
  __m512i alternate[2];
#pragma GCC unroll 2
  for (u32 first = 0; first < 2; ++first) {
    const auto pair = [&](u32 i) {
      return _mm_loadu_si128(
          reinterpret_cast<const __m128i*>(reinterpret_cast<const u8*>(addresses[first + i]) + offset));
    };
    const __m512i two = _mm512_inserti32x4(_mm512_castsi128_si512(pair(0)), pair(2), 1);
    alternate[first] = _mm512_inserti32x4(_mm512_inserti32x4(two, pair(4), 2), pair(6), 3);
  }
  return {{Eight(_mm512_unpacklo_epi64(alternate[0], alternate[1])),
           Eight(_mm512_unpackhi_epi64(alternate[0], alternate[1]))}};
}

struct Guess {
  Eight blocks;
  /// The next block starts within the row's cell.
  __mmask8 may_be_short;
};

template <class T>
TSEED_AVX512 inline Guess guess_blocks(const RunTable::Layout& layout, Eight places, const T* const* entries) {
  const auto [firsts, increments] = load_pair_of_each(entries).words;
  const Eight cells = (places >> layout.cell_bits) & 63;
  const Eight numbers = firsts + Eight(_mm512_popcnt_epi64(__m512i(increments << (63 - cells))));
  // After an entry's last cell, no bit tells.
  const Eight later = (increments >> 1) | (u64{1} << 63);
  return {numbers * sizeof(RunBlock) + std::bit_cast<u64>(layout.blocks),
          _mm512_test_epi64_mask(__m512i(later >> cells), _mm512_set1_epi64(1))};
}

/// The rows that lie past the last bounds of their blocks.
TSEED_AVX512 inline __mmask8 lie_past(Eight places, Eight last_words) {
  return _mm512_cmpge_epu64_mask(__m512i(places & 0xFFFF), __m512i(last_words >> 48));
}

/// Lane i of each word is from block i.
TSEED_AVX512 inline Words<4> load_half_of_each(const RunBlock* const* blocks, u32 half) {
  __m512i pairs[4];
#pragma GCC unroll 4
  for (u32 i = 0; i < 4; ++i) {
    const RunBlock* const* pair = blocks + i % 2 + i / 2 * 4;
    pairs[i] =
        _mm512_inserti64x4(_mm512_castsi256_si512(_mm256_load_si256(reinterpret_cast<const __m256i*>(pair[0]) + half)),
                           _mm256_load_si256(reinterpret_cast<const __m256i*>(pair[2]) + half), 1);
  }
  const __m512i early_even = _mm512_unpacklo_epi64(pairs[0], pairs[1]);
  const __m512i early_odd = _mm512_unpackhi_epi64(pairs[0], pairs[1]);
  const __m512i late_even = _mm512_unpacklo_epi64(pairs[2], pairs[3]);
  const __m512i late_odd = _mm512_unpackhi_epi64(pairs[2], pairs[3]);
  constexpr int kEvenQuarters = 0x88;
  constexpr int kOddQuarters = 0xDD;
  return {{Eight(_mm512_shuffle_i64x2(early_even, late_even, kEvenQuarters)),
           Eight(_mm512_shuffle_i64x2(early_odd, late_odd, kEvenQuarters)),
           Eight(_mm512_shuffle_i64x2(early_even, late_even, kOddQuarters)),
           Eight(_mm512_shuffle_i64x2(early_odd, late_odd, kOddQuarters))}};
}

struct Ranks {
  Eight ranks;
  __mmask8 has_letter;
  /// The row lies outside the block's bounds, so the other two may be wrong.
  __mmask8 lies_outside;
  __mmask8 starts_span;
};

template <bool kFindsLetter>
TSEED_AVX512 inline Ranks rank_in_blocks(const RunBlock* const* blocks, Eight places, Eight bases) {
  // A block's words are its ranks, its letters with its first bound, and then four bounds each.
  const Words<4> halves[2] = {load_half_of_each(blocks, 0), load_half_of_each(blocks, 1)};
  constexpr auto& kFlips = RunBlock::kFlips;
  const Eight flips{kFlips[0], kFlips[1], kFlips[2], kFlips[3]};
  const Eight equal = halves[0].words[1] ^ Eight(_mm512_permutexvar_epi64(__m512i(bases), __m512i(flips)));
  const auto runs = __m512i(equal & (equal >> RunBlock::kRuns) & low_mask(RunBlock::kRuns));
  const __m512i offsets = _mm512_shufflehi_epi16(_mm512_shufflelo_epi16(__m512i(places), 0), 0);
  // By the bits of a run and the next: how often the bound between them counts.
  const __m512i sign_table = _mm512_set1_epi64(0x0000'FFFF'0001'0000);
  __m512i sums = _mm512_setzero_si512();
  __m512i letters = _mm512_setzero_si512();
#pragma GCC unroll 6
  for (u32 word = 2; word < 8; ++word) {
    const auto bounds = __m512i(halves[word / 4].words[word % 4]);
    const __m512i run_numbers = _mm512_set1_epi64(0x0003'0002'0001'0000 + (word - 2) * 0x0004'0004'0004'0004);
    const __m512i signs = _mm512_permutexvar_epi16(_mm512_multishift_epi64_epi8(run_numbers, runs), sign_table);
    sums = _mm512_dpwssd_epi32(sums, _mm512_min_epu16(bounds, offsets), signs);
    // The signs of the bounds after a row add up to the bit of its run.
    if (kFindsLetter)
      letters = _mm512_mask_add_epi16(letters, _mm512_cmpgt_epu16_mask(bounds, offsets), letters, signs);
  }
  const Eight ranks = Eight(sums) + (Eight(sums) >> 32) + (halves[0].words[0] >> (bases * 16));
  const __mmask8 is_odd =
      _mm512_test_epi64_mask(_mm512_popcnt_epi64(letters & _mm512_set1_epi16(1)), _mm512_set1_epi64(1));
  const auto first_bounds = __m512i(halves[0].words[1] >> 48);
  const __mmask8 lies_before = _mm512_cmplt_epu64_mask(__m512i(places & 0xFFFF), first_bounds);
  return {ranks & 0xFFFF, is_odd, _kor_mask8(lies_before, lie_past(places, halves[1].words[3])),
          _mm512_testn_epi64_mask(first_bounds, first_bounds)};
}

}  // namespace tseed

#endif
