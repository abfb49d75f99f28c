#include "core/indexing/input/forward_text.hpp"

#include "core/support/pack_kernels.hpp"

namespace tseed {

namespace {

/// The compiler's own vectors, which become SSE or NEON.
constexpr u64 kBlock = 16;
using LetterBlock = u8 __attribute__((vector_size(kBlock)));

/// Copies a block of letters in upper case, and returns whether all are A, C, G or T.
bool copy_bases(const u8* letters, char* out) {
  LetterBlock upper;
  std::memcpy(&upper, letters, kBlock);
  upper &= static_cast<u8>(~('a' - 'A'));
  std::memcpy(out, &upper, kBlock);
  const auto halves =
      std::bit_cast<std::array<u64, 2>>((upper == 'A') | (upper == 'C') | (upper == 'G') | (upper == 'T'));
  return (halves[0] & halves[1]) == ~u64{0};
}

void note_other_letter(u8 letter, SequenceShape& shape) {
  const u32 upper = letter & ~u32{'a' - 'A'};
  if (upper < 'A' || upper > 'Z' || upper == 'N') return;
  std::vector<OtherLetters>& others = shape.other_letters;
  if (others.empty() || others.back().letter != upper || others.back().offset + others.back().length != shape.length) {
    others.push_back({0, static_cast<u32>(shape.length), 0, upper});
  }
  ++others.back().length;
}

}  // namespace

std::string reverse_complement(std::string_view text) {
  std::string reversed(text.rbegin(), text.rend());
  for (char& symbol : reversed) symbol = "TGCA$"[base_of(symbol)];
  return reversed;
}

std::vector<u64> pack_text(std::string_view text, const Workers& workers) {
  std::vector<u64> words(PackedBases::padded_words(text.size()));
  workers.run_ranges(nullptr, text.size(), u64{kBasesPerWord} << 15, [&](u64 begin, u64 end) {
    pack_kernel()({reinterpret_cast<const u8*>(&text[begin]), end - begin}, Encoding::kAscii,
                  &words[1 + begin / kBasesPerWord]);
  });
  return words;
}

SequenceShape append_fragments(std::span<const u8> letters, Encoding encoding, std::string& text) {
  static const auto symbols_by_encoding = [] {
    std::array<std::array<char, 256>, 2> tables{};
    for (u32 letter = 0; letter < 256; ++letter) {
      tables[0][letter] = "ACGT$"[to_base(static_cast<u8>(letter), Encoding::kAscii)];
      tables[1][letter] = "ACGT$"[to_base(static_cast<u8>(letter), Encoding::kCodes)];
    }
    return tables;
  }();
  const std::array<char, 256>& symbols = symbols_by_encoding[encoding == Encoding::kAscii ? 0 : 1];
  const std::size_t old_size = text.size();
  // Doubling would leave a chromosome's worth of memory unused.
  if (letters.size() > text.capacity()) text.reserve(old_size + letters.size() + letters.size() / 16);
  text.resize(old_size + letters.size() + 1);
  char* out = &text[old_size];
  const char* fragment = out;
  SequenceShape shape;
  const auto end_fragment = [&] {
    const auto length = static_cast<u64>(out - fragment);
    if (length == 0) return;
    shape.fragments.push_back({shape.length, length});
    shape.length += length;
    *out++ = kSeparator;
    fragment = out;
  };
  for (u64 at = 0; at < letters.size(); ++at) {
    for (; at % kBlock == 0 && at + kBlock < letters.size() && encoding == Encoding::kAscii &&
           copy_bases(&letters[at], out);
         at += kBlock)
      out += kBlock;
    const u8 letter = letters[at];
    if (const char symbol = symbols[letter]; symbol != kSeparator) {
      *out++ = symbol;
    } else if (letter == '-' && encoding == Encoding::kAscii) {
      ++shape.gaps;
    } else {
      end_fragment();
      if (encoding == Encoding::kAscii) note_other_letter(letter, shape);
      ++shape.length;
    }
  }
  end_fragment();
  text.resize(out - text.data());
  return shape;
}

}  // namespace tseed
