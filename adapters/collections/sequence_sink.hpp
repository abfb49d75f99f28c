#pragma once

#include <functional>
#include <string_view>

namespace tseed::app {

struct GenomeSequence {
  std::string_view name;
  std::string_view bases;
  /// Empty to leave it to the library's rules.
  std::string_view genome;
};

/// Throws StreamFault if it cannot take a sequence. Whoever gave it then says where it came from.
using SequenceSink = std::function<void(const GenomeSequence&)>;

/// The letters that a genome may hold, besides an alignment's gaps.
inline bool is_nucleotide(char letter) {
  constexpr unsigned kLetters = [] {
    unsigned bits = 0;
    for (const char known : std::string_view("acgtunryswkmbdhvx")) bits |= 1U << (known - 'a');
    return bits;
  }();
  const unsigned number = static_cast<unsigned char>(letter | ' ') - unsigned{'a'};
  return number < 26 && (kLetters >> number & 1) != 0;
}

}  // namespace tseed::app
