#include "core/indexing/forward_text.hpp"

#include "core/support/pack_kernels.hpp"

namespace tseed {

std::string reverse_complement(std::string_view text) {
  std::string reversed(text.rbegin(), text.rend());
  for (char& symbol : reversed) symbol = "TGCA$"[base_of(symbol)];
  return reversed;
}

std::vector<u64> pack_text(std::string_view text) {
  std::vector<u64> words(PackedBases::padded_words(text.size()));
  best_pack_kernel()({reinterpret_cast<const u8*>(text.data()), text.size()}, Encoding::kAscii, &words[1]);
  return words;
}

SequenceShape append_fragments(std::span<const u8> letters, Encoding encoding, std::string& text) {
  std::array<char, 256> symbols{};
  for (u32 letter = 0; letter < symbols.size(); ++letter) {
    symbols[letter] = "ACGT$"[to_base(static_cast<u8>(letter), encoding)];
  }
  const std::size_t old_size = text.size();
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
  for (const u8 letter : letters) {
    if (const char symbol = symbols[letter]; symbol != kSeparator) {
      *out++ = symbol;
    } else if (letter != '-' || encoding != Encoding::kAscii) {
      end_fragment();
      ++shape.length;
    }
  }
  end_fragment();
  text.resize(out - text.data());
  return shape;
}

}  // namespace tseed
