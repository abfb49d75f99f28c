#pragma once

#include <cstring>
#include <utility>

#include "dp/antidiagonal.hpp"
#include "posix/byte_vectors.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

// A wavefront keeps the last two antidiagonals in registers, and makes the next from them. The lanes of an odd one lie
// a diagonal higher than those of an even one.

namespace tseed::dp {

/// In two vectors of SSE2 or NEON.
class PortableWavefront {
 public:
  PortableWavefront(const Scores& scores, const Antidiagonal::Lanes& first)
      : mismatch_(all(scores.mismatch)),
        match_over_mismatch_(all(scores.match + scores.mismatch)),
        deletion_{all(scores.deletion.open), all(scores.deletion.extend)},
        insertion_{all(scores.insertion.open), all(scores.insertion.extend)},
        best_{load_bytes(first.data()), load_bytes(&first[kBytes])} {}

  /// Takes a letter of each sequence for each lane, and kBeyond or 0 for each. Returns the best score.
  template <bool kIsOdd>
  [[gnu::always_inline]] int advance(const std::uint8_t* query, const std::uint8_t* target,
                                     const Antidiagonal::Lanes& outside, Antidiagonal& next) {
    for (int half = 0; half < 2; ++half) {
      deleted_[half] = deletion_.after(deleted_[half], best_[half]);
      inserted_[half] = insertion_.after(inserted_[half], best_[half]);
    }
    if constexpr (kIsOdd) {
      inserted_ = {shifted<1>(inserted_[0]) | shifted<1 - kBytes>(inserted_[1]), shifted<1>(inserted_[1])};
    } else {
      deleted_ = {shifted<-1>(deleted_[0]), shifted<-1>(deleted_[1]) | shifted<kBytes - 1>(deleted_[0])};
    }
    for (std::ptrdiff_t half = 0; half < 2; ++half) {
      const ByteVector one = load_bytes(query + half * kBytes);
      const ByteVector other = load_bytes(target + half * kBytes);
      const ByteVector diagonal = std::exchange(earlier_[half], best_[half]);
      const ByteVector gain = ((one == other) & (diagonal != 0)) ? match_over_mismatch_ : ByteVector{};
      const ByteVector score =
          larger(less_down_to_0(diagonal + gain, mismatch_), larger(deleted_[half], inserted_[half]));
      const auto marks = reinterpret_cast<SignedBytes>(one | other | load_bytes(&outside[half * kBytes]));
      best_[half] = marks < 0 ? ByteVector{} : score;
      std::memcpy(&next.best[half * kBytes], &best_[half], kBytes);
      std::memcpy(&next.deleted[half * kBytes], &deleted_[half], kBytes);
      std::memcpy(&next.inserted[half * kBytes], &inserted_[half], kBytes);
    }
    ByteVector most = larger(best_[0], best_[1]);
    most = larger(most, shifted<8>(most));
    most = larger(most, shifted<4>(most));
    most = larger(most, shifted<2>(most));
    return larger(most, shifted<1>(most))[0];
  }

 private:
  static constexpr int kBytes = sizeof(ByteVector);
  using SignedBytes = std::int8_t __attribute__((vector_size(kBytes)));
  using Pair = std::array<ByteVector, 2>;

  struct Gap {
    ByteVector open;
    ByteVector extend;

    [[nodiscard]] ByteVector after(ByteVector in_gap, ByteVector any) const {
      return less_down_to_0(larger(in_gap, less_down_to_0(any, open)), extend);
    }
  };

  static ByteVector all(int value) { return ByteVector{} + static_cast<std::uint8_t>(value); }
  static ByteVector larger(ByteVector one, ByteVector other) { return one > other ? one : other; }
  static ByteVector less_down_to_0(ByteVector one, ByteVector other) { return larger(one, other) - other; }

  /// Lane i gets lane i + kBy, or 0 if there is none.
  template <int kBy, int... kLane>
  static ByteVector shifted(ByteVector bytes, std::integer_sequence<int, kLane...> /*lanes*/) {
    if constexpr (kBy > 0) {
      return __builtin_shufflevector(bytes, ByteVector{}, (kLane + kBy)...);
    } else {
      return __builtin_shufflevector(ByteVector{}, bytes, (kLane + kBytes + kBy)...);
    }
  }
  template <int kBy>
  static ByteVector shifted(ByteVector bytes) {
    return shifted<kBy>(bytes, std::make_integer_sequence<int, kBytes>());
  }

  ByteVector mismatch_;
  ByteVector match_over_mismatch_;
  Gap deletion_;
  Gap insertion_;
  Pair best_;
  Pair earlier_{};
  Pair deleted_{};
  Pair inserted_{};
};

#ifdef __x86_64__

/// The same in one vector. GCC takes its own vectors of this size apart in any function that may run without AVX2,
/// so the two forms cannot share a template.
class Avx2Wavefront {
 public:
  [[gnu::target("avx2")]] Avx2Wavefront(const Scores& scores, const Antidiagonal::Lanes& first)
      : mismatch_(all(scores.mismatch)),
        match_over_mismatch_(all(scores.match + scores.mismatch)),
        deletion_{all(scores.deletion.open), all(scores.deletion.extend)},
        insertion_{all(scores.insertion.open), all(scores.insertion.extend)},
        best_(load(first.data())) {}

  template <bool kIsOdd>
  [[gnu::target("avx2")]] int advance(const std::uint8_t* query, const std::uint8_t* target,
                                      const Antidiagonal::Lanes& outside, Antidiagonal& next) {
    deleted_ = deletion_.after(deleted_, best_);
    inserted_ = insertion_.after(inserted_, best_);
    // Bytes shift only within a half, so the other half is first brought beside it, with zeros for the far end.
    constexpr int kHighHalfDown = 0x81;
    constexpr int kLowHalfUp = 0x08;
    if constexpr (kIsOdd) {
      inserted_ = _mm256_alignr_epi8(_mm256_permute2x128_si256(inserted_, inserted_, kHighHalfDown), inserted_, 1);
    } else {
      deleted_ = _mm256_alignr_epi8(deleted_, _mm256_permute2x128_si256(deleted_, deleted_, kLowHalfUp), 15);
    }
    const __m256i one = load(query);
    const __m256i other = load(target);
    const __m256i is_dead = _mm256_cmpeq_epi8(earlier_, __m256i{});
    const __m256i gain = _mm256_cmpeq_epi8(one, other) & ~is_dead & match_over_mismatch_;
    const __m256i score = _mm256_max_epu8(_mm256_subs_epu8(_mm256_adds_epu8(earlier_, gain), mismatch_),
                                          _mm256_max_epu8(deleted_, inserted_));
    earlier_ = best_;
    best_ = score & ~_mm256_cmpgt_epi8(__m256i{}, one | other | load(outside.data()));
    store(best_, next.best);
    store(deleted_, next.deleted);
    store(inserted_, next.inserted);
    // The processor can find the least of eight words, so the bytes are turned round and paired.
    const __m128i flipped = ~_mm_max_epu8(_mm256_castsi256_si128(best_), _mm256_extracti128_si256(best_, 1));
    return static_cast<std::uint8_t>(
        ~_mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu8(flipped, _mm_srli_epi16(flipped, 8)))));
  }

 private:
  struct Gap {
    __m256i open;
    __m256i extend;

    [[nodiscard, gnu::target("avx2")]] __m256i after(__m256i in_gap, __m256i any) const {
      return _mm256_subs_epu8(_mm256_max_epu8(in_gap, _mm256_subs_epu8(any, open)), extend);
    }
  };

  [[gnu::target("avx2")]] static __m256i all(int value) { return _mm256_set1_epi8(static_cast<char>(value)); }
  [[gnu::target("avx2")]] static __m256i load(const std::uint8_t* bytes) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(bytes));
  }
  [[gnu::target("avx2")]] static void store(__m256i bytes, Antidiagonal::Lanes& lanes) {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(lanes.data()), bytes);
  }

  __m256i mismatch_;
  __m256i match_over_mismatch_;
  Gap deletion_;
  Gap insertion_;
  __m256i best_;
  __m256i earlier_{};
  __m256i deleted_{};
  __m256i inserted_{};
};

#endif

}  // namespace tseed::dp
