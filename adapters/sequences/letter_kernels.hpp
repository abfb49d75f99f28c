#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "core/platform/byte_vectors.hpp"
#include "core/platform/kernels.hpp"

namespace tseed::app {

/// How many letters at the start of a text are A, C, G, T, U or N, in either case.
/// On a line of bases, one pass thus checks the letters and finds the line's end.
using BaseScanner = std::size_t (*)(std::string_view text);

BaseScanner base_scanner(Kernels kernels = chosen_kernels());

/// Whether every byte is from '!' to '~', as qualities must be.
bool is_printable(std::string_view text);
/// The same without '@', which SAM forbids there.
bool may_name_a_read(std::string_view text);

/// Puts letters in capitals, with T for U, and N for whatever is no IUPAC letter.
void put_in_capitals(std::span<char> letters, Kernels kernels = chosen_kernels());

/// These two write some letters backwards, to a place apart from them, and return the end. The second takes IUPAC's
/// capitals, and writes their complements.
char* write_reversed(char* out, std::string_view letters, Kernels kernels = chosen_kernels());
char* write_other_strand(char* out, std::string_view letters, Kernels kernels = chosen_kernels());

/// Of those of 15 or more, as FASTQ spells them. samtools markdup keeps the pair that has the most.
std::int64_t sum_of_good_qualities(std::string_view qualities, Kernels kernels = chosen_kernels());

/// In capitals. A letter with no complement gives N.
inline char complement_of(char letter) {
  static constexpr std::array<char, 256> kComplements = [] {
    constexpr std::string_view kLetters = "ACGTURYSWKMBDHV";
    constexpr std::string_view kOpposites = "TGCAAYRSWMKVHDB";
    std::array<char, 256> complements{};
    complements.fill('N');
    for (std::size_t i = 0; i < kLetters.size(); ++i)
      complements[kLetters[i]] = complements[kLetters[i] | ' '] = kOpposites[i];
    return complements;
  }();
  return kComplements[static_cast<unsigned char>(letter)];
}

/// 0 to 3 for A, C, G and T or U in either case, and 4 for anything else.
inline std::uint8_t code_of(char letter) {
  static constexpr std::array<std::uint8_t, 256> kCodes = [] {
    std::array<std::uint8_t, 256> codes{};
    codes.fill(4);
    for (std::uint8_t i = 0; i < 10; ++i) codes["ACGTUacgtu"[i]] = std::min(i % 5, 3);
    return codes;
  }();
  return kCodes[static_cast<unsigned char>(letter)];
}

inline void reverse_complement(std::span<char> letters) {
  std::reverse(letters.begin(), letters.end());
  std::transform(letters.begin(), letters.end(), letters.begin(), complement_of);
}

/// In upper case, with T for U.
inline char base_or_n(char letter) {
  const char upper = static_cast<char>(letter & ~' ');
  return upper == 'U' ? 'T' : std::string_view("ACGT").find(upper) == std::string_view::npos ? 'N' : upper;
}

}  // namespace tseed::app
