#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/index/catalog.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// While building, text is spelled in $, A, C, G and T, whose bytes sort as the suffixes must.
inline constexpr char kSeparator = '$';

inline u8 base_of(char symbol) { return kAsciiToBase[static_cast<u8>(symbol)]; }

std::string reverse_complement(std::string_view text);

/// The words of a PackedBases. A separator is packed as A.
std::vector<u64> pack_text(std::string_view text, const Workers& workers);

/// Calls visit(start, end) for each fragment of a text that starts and ends with a separator.
template <class Visit>
void for_each_fragment(std::string_view text, Visit visit) {
  for (std::size_t start = 1; start < text.size();) {
    const std::size_t end = text.find(kSeparator, start);
    visit(static_cast<i64>(start), static_cast<i64>(end));
    start = end + 1;
  }
}

/// Where the fragments of one sequence lie in it.
struct SequenceShape {
  struct Fragment {
    u64 offset;
    u64 length;
  };
  std::vector<Fragment> fragments;
  /// Their sequence is left as 0.
  std::vector<OtherLetters> other_letters;
  /// Without alignment gaps.
  u64 length = 0;
  u64 gaps = 0;
};

/// Appends each fragment of a sequence to `text`, and a separator after it.
SequenceShape append_fragments(std::span<const u8> letters, Encoding encoding, std::string& text);

}  // namespace tseed
