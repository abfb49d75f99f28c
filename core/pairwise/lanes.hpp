#pragma once

#include <array>
#include <cstring>

#include "core/support/dispatch.hpp"
#include "core/support/integers.hpp"

#ifdef TSEED_AVX2
#include "core/support/intrinsics.hpp"
#endif

// Sixteen scores side by side, in the two forms that the matrix is compiled for.

namespace tseed {

using Cell = std::int16_t;
inline constexpr i64 kLaneCount = 16;

/// In two vectors of SSE2 or NEON.
class PortableLanes {
 public:
  PortableLanes() = default;
  explicit PortableLanes(int each) : halves_{Half{} + static_cast<Cell>(each), Half{} + static_cast<Cell>(each)} {}
  explicit PortableLanes(const Cell* cells) { std::memcpy(halves_.data(), cells, sizeof halves_); }
  void store(Cell* cells) const { std::memcpy(cells, halves_.data(), sizeof halves_); }

  PortableLanes operator+(const PortableLanes& other) const {
    return {halves_[0] + other.halves_[0], halves_[1] + other.halves_[1]};
  }
  [[nodiscard]] PortableLanes max(const PortableLanes& other) const {
    return {larger(halves_[0], other.halves_[0]), larger(halves_[1], other.halves_[1])};
  }
  /// 0 in the lanes where two others are equal.
  [[nodiscard]] PortableLanes unless_equal(const PortableLanes& a, const PortableLanes& b) const {
    return {halves_[0] & (a.halves_[0] != b.halves_[0]), halves_[1] & (a.halves_[1] != b.halves_[1])};
  }
  /// Each lane gets the one below, and the first gets the last of `lower`.
  [[nodiscard]] PortableLanes raised(const PortableLanes& lower) const {
    return {across<7>(lower.halves_[1], halves_[0]), across<7>(halves_[0], halves_[1])};
  }
  [[nodiscard]] PortableLanes lowered(const PortableLanes& higher) const {
    return {across<1>(halves_[0], halves_[1]), across<1>(halves_[1], higher.halves_[0])};
  }
  [[nodiscard]] int top() const {
    Half most = larger(halves_[0], halves_[1]);
    most = larger(most, across<4>(most, most));
    most = larger(most, across<2>(most, most));
    return std::max(most[0], most[1]);
  }

 private:
  using Half = Cell __attribute__((vector_size(16)));

  PortableLanes(Half low, Half high) : halves_{low, high} {}
  static Half larger(Half a, Half b) { return a > b ? a : b; }
  /// Eight lanes of two halves, from lane k on. SSE2 can only shift one vector at a time.
  template <int k>
  static Half across(Half low, Half high) {
    return __builtin_shufflevector(low, Half{}, k, k + 1, k + 2, k + 3, k + 4, k + 5, k + 6, k + 7) |
           __builtin_shufflevector(Half{}, high, k, k + 1, k + 2, k + 3, k + 4, k + 5, k + 6, k + 7);
  }

  std::array<Half, 2> halves_;
};

#ifdef TSEED_AVX2

class Avx2Lanes {
 public:
  Avx2Lanes() = default;
  TSEED_AVX2 explicit Avx2Lanes(int each) : all_(_mm256_set1_epi16(static_cast<Cell>(each))) {}
  TSEED_AVX2 explicit Avx2Lanes(const Cell* cells)
      : all_(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(cells))) {}
  /// GCC would copy a trivial class in halves, which stalls the next load. With these it is also passed in memory
  /// wherever a call is not inlined, so code with and without AVX2 agree on how.
  TSEED_AVX2 Avx2Lanes(const Avx2Lanes& other) : all_(other.all_) {}
  TSEED_AVX2 Avx2Lanes& operator=(const Avx2Lanes& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    all_ = other.all_;
    return *this;
  }
  TSEED_AVX2 void store(Cell* cells) const { _mm256_storeu_si256(reinterpret_cast<__m256i*>(cells), all_); }

  TSEED_AVX2 Avx2Lanes operator+(const Avx2Lanes& other) const { return _mm256_add_epi16(all_, other.all_); }
  [[nodiscard]] TSEED_AVX2 Avx2Lanes max(const Avx2Lanes& other) const { return _mm256_max_epi16(all_, other.all_); }
  [[nodiscard]] TSEED_AVX2 Avx2Lanes unless_equal(const Avx2Lanes& a, const Avx2Lanes& b) const {
    return _mm256_andnot_si256(_mm256_cmpeq_epi16(a.all_, b.all_), all_);
  }
  [[nodiscard]] TSEED_AVX2 Avx2Lanes raised(const Avx2Lanes& lower) const {
    return _mm256_alignr_epi8(all_, middle(lower.all_, all_), 14);
  }
  [[nodiscard]] TSEED_AVX2 Avx2Lanes lowered(const Avx2Lanes& higher) const {
    return _mm256_alignr_epi8(middle(all_, higher.all_), all_, 2);
  }
  [[nodiscard]] TSEED_AVX2 int top() const {
    // The processor can find the least of eight numbers without a sign, so their order is turned round.
    const __m128i most = _mm_max_epi16(_mm256_castsi256_si128(all_), _mm256_extracti128_si256(all_, 1));
    return static_cast<Cell>(_mm_cvtsi128_si32(_mm_minpos_epu16(most ^ _mm_set1_epi16(0x7FFF))) ^ 0x7FFF);
  }

 private:
  TSEED_AVX2 Avx2Lanes(__m256i all) : all_(all) {}
  /// Bytes shift only within a half, so the halves that meet are first brought together.
  TSEED_AVX2 static __m256i middle(__m256i low, __m256i high) { return _mm256_permute2x128_si256(low, high, 0x21); }

  __m256i all_;
};

#endif

}  // namespace tseed
