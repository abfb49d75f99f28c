#include "adapters/sequences/letter_kernels.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace tseed::app {
namespace {

constexpr int kLeastGoodQuality = 15;

std::size_t scan_bases_plain(std::string_view text) {
  static constexpr std::array<bool, 256> kIsUsual = [] {
    std::array<bool, 256> table{};
    for (const unsigned char letter : std::string_view("ACGTUNacgtun")) table[letter] = true;
    return table;
  }();
  std::size_t count = 0;
  while (count < text.size() && kIsUsual[static_cast<unsigned char>(text[count])]) ++count;
  return count;
}

std::size_t scan_bases_portably(std::string_view text) {
  std::size_t count = 0;
  for (; count + sizeof(ByteVector) <= text.size(); count += sizeof(ByteVector)) {
    const ByteVector letters = load_bytes(&text[count]);
    const std::size_t usual = count_leading_set(where_base(letters) | where_letter(letters, 'N'));
    if (usual < sizeof(ByteVector)) return count + usual;
  }
  return count + scan_bases_plain(text.substr(count));
}

#if defined(__x86_64__)
[[gnu::target("avx2")]] std::size_t scan_bases_avx2(std::string_view text) {
  // The six letters differ in their low four bits, which index the table. No upper-cased byte equals a space.
  const __m256i expected = _mm256_broadcastsi128_si256(
      _mm_setr_epi8(' ', 'A', ' ', 'C', 'T', 'U', ' ', 'G', ' ', ' ', ' ', ' ', ' ', ' ', 'N', ' '));
  std::size_t count = 0;
  for (; count + sizeof(__m256i) <= text.size(); count += sizeof(__m256i)) {
    const __m256i letters = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(&text[count]));
    const __m256i upper = _mm256_andnot_si256(_mm256_set1_epi8(0x20), letters);
    const auto usual =
        static_cast<unsigned>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(upper, _mm256_shuffle_epi8(expected, upper))));
    if (usual != ~0U) return count + std::countr_one(usual);
  }
  return count + scan_bases_plain(text.substr(count));
}

/// These take a vector's worth of letters or more. The last vector overlaps the one before.
constexpr std::size_t kWide = sizeof(__m256i);

[[gnu::target("avx2")]] inline __m256i load_wide(const char* letters) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(letters));
}

[[gnu::target("avx2")]] inline __m256i twice(const char* sixteen) {
  return _mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(sixteen)));
}

[[gnu::target("avx2")]] bool are_usual_capitals_avx2(std::string_view text) {
  // A letter's low four bits index the table. Its other places have bytes whose own low bits do not lead there.
  const __m256i expected = twice("*A*CT**G**+***N*");
  __m256i differ = _mm256_setzero_si256();
  for (std::size_t at = 0; at < text.size(); at += kWide) {
    const __m256i letters = load_wide(&text[std::min(at, text.size() - kWide)]);
    differ |= letters ^ _mm256_shuffle_epi8(expected, letters);
  }
  return _mm256_testz_si256(differ, differ) != 0;
}

template <bool kComplements>
[[gnu::target("avx2")]] void write_reversed_avx2(char* out, std::string_view text) {
  const __m256i backwards = twice("\17\16\15\14\13\12\11\10\7\6\5\4\3\2\1");
  for (std::size_t done = 0; done < text.size(); done += kWide) {
    const std::size_t at = std::min(done, text.size() - kWide);
    __m256i letters = _mm256_shuffle_epi8(load_wide(&text[text.size() - kWide - at]), backwards);
    if (kComplements) {
      // One table is for '@' to 'O' and the other for 'P' on, which have their fifth bit set.
      letters =
          _mm256_blendv_epi8(_mm256_shuffle_epi8(twice("NTVGHNNCDNNMNKNN"), letters),
                             _mm256_shuffle_epi8(twice("NNYSAABWNRNNNNNN"), letters), _mm256_slli_epi16(letters, 3));
    }
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + at), _mm256_permute4x64_epi64(letters, 0x4E));
  }
}

[[gnu::target("avx2")]] std::int64_t sum_of_good_qualities_avx2(std::string_view text) {
  static constexpr auto kLastBytes = [] {
    std::array<char, 2 * kWide> mask{};
    std::fill_n(&mask[kWide], kWide, -1);
    return mask;
  }();
  __m256i sums = _mm256_setzero_si256();
  const auto add = [&](__m256i letters) __attribute__((target("avx2"))) {
    const __m256i is_good = _mm256_cmpgt_epi8(letters, _mm256_set1_epi8('!' + kLeastGoodQuality - 1));
    sums += _mm256_sad_epu8(_mm256_sub_epi8(letters, _mm256_set1_epi8('!')) & is_good, _mm256_setzero_si256());
  };
  for (std::size_t at = 0; at + kWide <= text.size(); at += kWide) add(load_wide(&text[at]));
  add(load_wide(&text[text.size() - kWide]) & load_wide(&kLastBytes[text.size() % kWide]));
  return sums[0] + sums[1] + sums[2] + sums[3];
}
#endif

/// where(some letters) says which of them are unwanted.
template <class Where>
bool has_none(std::string_view text, Where where) {
  constexpr std::size_t kWidth = sizeof(ByteVector);
  ByteVector found{};
  const auto include = [&](ByteVector letters) { found |= std::bit_cast<ByteVector>(where(letters)); };
  if (text.size() >= kWidth) {
    for (std::size_t at = 0; at + kWidth < text.size(); at += kWidth) include(load_bytes(&text[at]));
    include(load_bytes(&text[text.size() - kWidth]));
  } else if (text.size() >= kWidth / 2) {
    std::array<std::uint64_t, 2> halves;
    std::memcpy(halves.data(), text.data(), kWidth / 2);
    std::memcpy(&halves[1], &text[text.size() - kWidth / 2], kWidth / 2);
    include(std::bit_cast<ByteVector>(halves));
  } else {
    for (const unsigned char letter : text) include(ByteVector{} + letter);
  }
  return count_leading_set(~found) == kWidth;
}

bool are_usual_capitals(std::string_view text, [[maybe_unused]] Kernels kernels) {
#if defined(__x86_64__)
  if (kernels >= Kernels::kAvx2 && text.size() >= kWide) return are_usual_capitals_avx2(text);
#endif
  // A and C differ in one bit.
  return has_none(text, [](ByteVector letters) {
    return ((letters | 2) != 'C') & (letters != 'G') & (letters != 'T') & (letters != 'N');
  });
}

}  // namespace

void put_in_capitals(std::span<char> letters, Kernels kernels) {
  if (are_usual_capitals({letters.data(), letters.size()}, kernels)) return;
  for (char& letter : letters) letter = complement_of(complement_of(letter));
}

std::int64_t sum_of_good_qualities(std::string_view qualities, [[maybe_unused]] Kernels kernels) {
#if defined(__x86_64__)
  if (kernels >= Kernels::kAvx2 && qualities.size() >= kWide) return sum_of_good_qualities_avx2(qualities);
#endif
  std::int64_t sum = 0;
  for (const char letter : qualities) sum += letter - '!' >= kLeastGoodQuality ? letter - '!' : 0;
  return sum;
}

char* write_reversed(char* out, std::string_view letters, [[maybe_unused]] Kernels kernels) {
#if defined(__x86_64__)
  if (kernels >= Kernels::kAvx2 && letters.size() >= kWide) {
    write_reversed_avx2<false>(out, letters);
    return out + letters.size();
  }
#endif
  return std::reverse_copy(letters.begin(), letters.end(), out);
}

char* write_other_strand(char* out, std::string_view letters, [[maybe_unused]] Kernels kernels) {
#if defined(__x86_64__)
  if (kernels >= Kernels::kAvx2 && letters.size() >= kWide) {
    write_reversed_avx2<true>(out, letters);
    return out + letters.size();
  }
#endif
  return std::transform(letters.rbegin(), letters.rend(), out, complement_of);
}

BaseScanner base_scanner(Kernels kernels) {
#if defined(__x86_64__)
  if (kernels >= Kernels::kAvx2) return scan_bases_avx2;
#endif
  return kernels == Kernels::kPlain ? scan_bases_plain : scan_bases_portably;
}

bool is_printable(std::string_view text) {
  return has_none(text, [](ByteVector letters) { return letters - '!' > '~' - '!'; });
}

bool may_name_a_read(std::string_view text) {
  return has_none(text, [](ByteVector letters) { return (letters - '!' > '~' - '!') | (letters == '@'); });
}

}  // namespace tseed::app
