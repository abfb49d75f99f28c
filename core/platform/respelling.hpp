#pragma once

#include "core/platform/byte_vectors.hpp"
#include "core/platform/kernels.hpp"

#ifdef __x86_64__
#include <tmmintrin.h>
#endif

namespace tseed {

/// What A, C, G, T or U, and any other byte become. Letters of either case are alike.
using Spelling = std::array<std::uint8_t, 5>;

inline constexpr Spelling kAsCodes = {0, 1, 2, 3, 4};
inline constexpr Spelling kAsCapitals = {'A', 'C', 'G', 'T', 'N'};
inline constexpr Spelling kAsComplements = {'T', 'G', 'C', 'A', 'N'};

template <Spelling kSpelling>
void respell_plainly(const void* from, std::size_t count, void* to) {
  std::transform(static_cast<const char*>(from), static_cast<const char*>(from) + count, static_cast<std::uint8_t*>(to),
                 [](char letter) {
                   const std::size_t found = std::string_view("ACGTUacgtu").find(letter);
                   return kSpelling[found == std::string_view::npos ? 4 : std::min<std::size_t>(found % 5, 3)];
                 });
}

template <Spelling kSpelling>
void respell_portably(const void* from, std::size_t count, void* to) {
  change_bytes(from, count, to, [](ByteVector letters) {
    const auto change = [](ByteVector where, std::size_t base) {
      return where & static_cast<std::uint8_t>(kSpelling[base] ^ kSpelling[4]);
    };
    return (change(where_letter(letters, 'A'), 0) | change(where_letter(letters, 'C'), 1) |
            change(where_letter(letters, 'G'), 2) | change(where_letter(letters | 1, 'U'), 3)) ^
           kSpelling[4];
  });
}

#ifdef __x86_64__
/// The five letters differ in their low four bits, which index two tables. No upper-cased byte equals a space.
template <Spelling kSpelling>
[[gnu::target("avx2"), gnu::flatten]] void respell_by_tables(const void* from, std::size_t count, void* to) {
  change_bytes(from, count, to, [](ByteVector letters) __attribute__((target("avx2"))) {
    const ByteVector capitals = letters & static_cast<std::uint8_t>(~' ');
    const auto look_up = [&](ByteVector table) __attribute__((target("avx2"))) {
      return ByteVector(_mm_shuffle_epi8(__m128i(table), __m128i(capitals)));
    };
    constexpr auto kChange = [](std::size_t base) { return static_cast<std::uint8_t>(kSpelling[base] ^ kSpelling[4]); };
    const ByteVector expected = look_up(ByteVector{' ', 'A', ' ', 'C', 'T', 'U', ' ', 'G'});
    return (look_up(ByteVector{0, kChange(0), 0, kChange(1), kChange(3), kChange(3), 0, kChange(2)}) &
            ByteVector(capitals == expected)) ^
           kSpelling[4];
  });
}
#endif

/// `from` and `to` may be the same bytes.
template <Spelling kSpelling>
void respell(const void* from, std::size_t count, void* to, Kernels kernels = chosen_kernels()) {
#ifdef __x86_64__
  if (kernels >= Kernels::kAvx2) return respell_by_tables<kSpelling>(from, count, to);
#endif
  kernels == Kernels::kPlain ? respell_plainly<kSpelling>(from, count, to)
                             : respell_portably<kSpelling>(from, count, to);
}

}  // namespace tseed
