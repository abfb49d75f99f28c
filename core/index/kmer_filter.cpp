#include "core/index/kmer_filter.hpp"

#include "core/support/avx2.hpp"
#include "core/support/avx512.hpp"

namespace tseed {
namespace {

TSEED_HOT_LOOP void prefetch_plainly(const KmerFilter& filter, const KmerChoice& kmers, FetchQueue& fetch) {
  for (u64 rest = kmers.chosen; rest != 0; rest &= rest - 1) {
    const KmerFilter::Probe probe = filter.probe(kmers.text, kmers.text_length, kmers.origin + std::countr_zero(rest));
    // Zen 3 drops most of a long burst.
    filter.prefetch_probe(probe);
    filter.prefetch_probe(probe, fetch);
  }
}

TSEED_HOT_LOOP u64 test_plainly(const KmerFilter& filter, const KmerChoice& kmers) {
  u64 passed = 0;
  for (u64 rest = kmers.chosen; rest != 0; rest &= rest - 1) {
    const int offset = std::countr_zero(rest);
    passed |= u64{filter.passes(filter.probe(kmers.text, kmers.text_length, kmers.origin + offset))} << offset;
  }
  return passed;
}

#ifdef TSEED_AVX2

using avx2::Four;

/// Calls visit(their first's number among the chosen, their products, their words' numbers) for four k-mers at a time.
/// The last is repeated to fill a vector.
template <class Visit>
TSEED_AVX2 void probe_by_fours(std::span<const u64> words, i64 k, const KmerChoice& kmers, Visit visit) {
  const u64 last = u64{1} << (std::bit_width(kmers.chosen) - 1);
  const Four mask = Four{} + low_mask(2 * k);
  const i64 mirrored = kmers.text_length - k - kmers.origin;
  for (u64 rest = kmers.chosen, done = 0; rest != 0; done += avx2::kLanes) {
    Four offsets;
    Four forward;
    Four backward;
#pragma GCC unroll 4
    for (u32 lane = 0; lane < avx2::kLanes; ++lane, rest &= rest - 1) {
      const i64 offset = std::countr_zero(rest | last);
      offsets[lane] = offset;
      forward[lane] = kmers.text.some_at((kmers.origin + offset) & -4);
      backward[lane] = kmers.text.some_at((mirrored - offset) & -4);
    }
    const Four canonical = avx2::less_of((forward >> (2 * ((kmers.origin + offsets) & 3))) & mask,
                                         (backward >> (2 * ((mirrored - offsets) & 3))) & mask);
    const Four products = avx2::times(canonical, kHashMultiplier);
    // scale_hash(), for a size under 2^32.
    visit(done, products,
          (avx2::times_half(products >> 32, words.size()) + (avx2::times_half(products, words.size()) >> 32)) >> 32);
  }
}

[[gnu::flatten]] TSEED_AVX2 u64 test_by_fours(std::span<const u64> words, i64 k, const KmerChoice& kmers) {
  u64 passed = 0;
  probe_by_fours(words, k, kmers, [&](u64 done, Four products, Four numbers) TSEED_AVX2 {
    const Four found{words[numbers[0]], words[numbers[1]], words[numbers[2]], words[numbers[3]]};
    const Four mixed = avx2::times(products ^ (products >> 32), kHashMultiplier);
    Four all = ~Four{};
    for (const u32 shift : KmerFilter::kBitShifts) all &= found >> ((mixed >> shift) & 63);
    passed |= u64{avx2::top_bits(all << 63)} << done;
  });
  return _pdep_u64(passed, kmers.chosen);
}

#endif

#ifdef TSEED_AVX512

/// KmerFilter::probe() for the chosen k-mers, eight at a time.
class Prober {
 public:
  TSEED_AVX512 Prober(std::span<const u64> words, i64 k, const KmerChoice& kmers)
      : words_(words), spare_bits_(64 - 2 * k) {
    const Eight numbers = Eight{0, 1, 2, 3, 4, 5, 6, 7} * 0x0808080808080808 + 0x0706050403020100;
    offsets_ = _mm512_maskz_compress_epi8(kmers.chosen, __m512i(numbers));
    // No byte is read past the last k-mer's.
    skipped_ = kmers.origin & 3;
    const u64 bytes = divide_up(skipped_ + std::bit_width(kmers.chosen) - 1 + k, 4);
    bytes_ = _mm512_maskz_loadu_epi8(low_mask(bytes), kmers.text.byte_of(kmers.origin));
  }

  /// Of the next eight k-mers.
  TSEED_AVX512 Eight next_products() {
    const auto offsets = Eight(_mm512_cvtepu8_epi64(_mm512_castsi512_si128(offsets_)));
    offsets_ = _mm512_alignr_epi64(offsets_, offsets_, 1);
    const Eight starts = offsets + skipped_;
    const auto first_bytes = Eight(_mm512_multishift_epi64_epi8(_mm512_set1_epi8(2), __m512i(starts)));
    const auto words = Eight(_mm512_permutexvar_epi8(__m512i(first_bytes + 0x0706050403020100), bytes_));
    const Eight from_top = (words >> (2 * (starts & 3))) << spare_bits_;
    const Eight forward = from_top >> spare_bits_;
    const Eight backward = reverse_complements(from_top) << spare_bits_ >> spare_bits_;
    return (forward < backward ? forward : backward) * kHashMultiplier;
  }

  /// scale_hash(), for a size under 2^32.
  [[nodiscard]] TSEED_AVX512 Eight word_numbers(Eight products) const {
    const __m512i size = _mm512_set1_epi64(static_cast<i64>(words_.size()));
    const auto low = Eight(_mm512_mul_epu32(__m512i(products), size));
    return (Eight(_mm512_mul_epu32(__m512i(products >> 32), size)) + (low >> 32)) >> 32;
  }

 private:
  __m512i offsets_;
  __m512i bytes_;
  std::span<const u64> words_;
  u64 spare_bits_;
  u64 skipped_;
};

TSEED_AVX512 void prefetch_by_vectors(std::span<const u64> words, i64 k, const KmerChoice& kmers, FetchQueue& fetch) {
  Prober prober(words, k, kmers);
  const u32 count = std::popcount(kmers.chosen);
  const void** addresses = fetch.room_for(count);
  for (u32 i = 0; i < count; i += 8) {
    store(addresses + i, prober.word_numbers(prober.next_products()) * sizeof(u64) + std::bit_cast<u64>(words.data()));
  }
}

TSEED_AVX512 u64 test_by_vectors(std::span<const u64> words, i64 k, const KmerChoice& kmers) {
  Prober prober(words, k, kmers);
  u64 passed = 0;
  for (u32 i = 0, count = std::popcount(kmers.chosen); i < count; i += 8) {
    const Eight products = prober.next_products();
    __m512i found = _mm512_mask_i64gather_epi64(_mm512_setzero_si512(), first_lanes(count - i),
                                                __m512i(prober.word_numbers(products)), words.data(), sizeof(u64));
    const Eight mixed = (products ^ (products >> 32)) * kHashMultiplier;
    __m512i all = _mm512_set1_epi64(1);
    for (const u32 shift : KmerFilter::kBitShifts) all &= _mm512_rorv_epi64(found, __m512i(mixed >> shift));
    passed |= u64{_mm512_test_epi64_mask(all, all)} << i;
  }
  return _pdep_u64(passed, kmers.chosen);
}

#endif

}  // namespace

void KmerFilter::prefetch_each(const KmerChoice& kmers, FetchQueue& fetch) const {
#ifdef TSEED_AVX512
  if (kernels_ == Kernels::kAvx512) return prefetch_by_vectors(words_, k(), kmers, fetch);
#endif
  prefetch_plainly(*this, kmers, fetch);
}

u64 KmerFilter::test_each(const KmerChoice& kmers) const {
#ifdef TSEED_AVX512
  if (kernels_ == Kernels::kAvx512) return test_by_vectors(words_, k(), kmers);
#endif
#ifdef TSEED_AVX2
  if (kernels_ == Kernels::kAvx2) return test_by_fours(words_, k(), kmers);
#endif
  return test_plainly(*this, kmers);
}

}  // namespace tseed
