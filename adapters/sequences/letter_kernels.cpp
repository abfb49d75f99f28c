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
#endif

}  // namespace

BaseScanner base_scanner(Kernels kernels) {
#if defined(__x86_64__)
  if (kernels >= Kernels::kAvx2) return scan_bases_avx2;
#endif
  return kernels == Kernels::kPlain ? scan_bases_plain : scan_bases_portably;
}

bool is_printable(std::string_view text) {
  if (text.size() < sizeof(ByteVector)) {
    return std::all_of(text.begin(), text.end(), [](char letter) { return letter >= '!' && letter <= '~'; });
  }
  ByteVector highest{};
  const auto include = [&](std::size_t at) {
    const ByteVector letters = load_bytes(&text[at]) - '!';
    highest = letters > highest ? letters : highest;
  };
  for (std::size_t at = 0; at + sizeof(ByteVector) < text.size(); at += sizeof(ByteVector)) include(at);
  include(text.size() - sizeof(ByteVector));
  return count_leading_set(reinterpret_cast<ByteVector>(highest <= '~' - '!')) == sizeof(ByteVector);
}

}  // namespace tseed::app
