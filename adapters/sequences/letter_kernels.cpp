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

bool is_printable(std::string_view text) {
  // The compiler's generic vectors need no dispatch: they become SSE2 or NEON.
  using Vector = unsigned char __attribute__((vector_size(16)));
  constexpr unsigned char kSpan = '~' - '!';
  if (text.size() < sizeof(Vector)) {
    return std::all_of(text.begin(), text.end(), [](char letter) { return letter >= '!' && letter <= '~'; });
  }
  Vector highest{};
  const auto include = [&](std::size_t at) {
    Vector letters;
    std::memcpy(&letters, &text[at], sizeof letters);
    letters -= '!';
    highest = letters > highest ? letters : highest;
  };
  for (std::size_t at = 0; at + sizeof(Vector) < text.size(); at += sizeof(Vector)) include(at);
  include(text.size() - sizeof(Vector));
  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(highest > kSpan);
  return (halves[0] | halves[1]) == 0;
}

#if defined(__x86_64__)
namespace {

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

}  // namespace

BaseScanner best_base_scanner() { return __builtin_cpu_supports("avx2") ? scan_bases_avx2 : scan_bases_plain; }
#else
BaseScanner best_base_scanner() { return scan_bases_plain; }
#endif

}  // namespace tseed::app
