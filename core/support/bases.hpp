#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "core/platform/byte_vectors.hpp"
#include "core/support/integers.hpp"
#include "core/support/memory.hpp"

namespace tseed {

/// A, C, G and T are 0 to 3, so that a base's complement is its bitwise inverse.
inline constexpr u32 kBaseCount = 4;
/// Anything that matches nothing: N, another IUPAC letter, or the end of a sequence.
inline constexpr u8 kNoBase = 4;
inline constexpr i64 kBasesPerWord = 32;
/// What eight bytes hold of a stretch that starts anywhere in the first, in whole bytes.
inline constexpr i64 kBasesPerLoad = 28;
inline constexpr u64 kLowBitOfEachBase = 0x5555555555555555;

enum class Encoding { kAscii, kCodes };

inline constexpr std::array<u8, 256> kAsciiToBase = [] {
  std::array<u8, 256> table{};
  table.fill(kNoBase);
  table['A'] = table['a'] = 0;
  table['C'] = table['c'] = 1;
  table['G'] = table['g'] = 2;
  table['T'] = table['t'] = table['U'] = table['u'] = 3;
  return table;
}();

constexpr u8 to_base(u8 letter, Encoding encoding) {
  return encoding == Encoding::kAscii ? kAsciiToBase[letter] : std::min(letter, kNoBase);
}

constexpr u64 reverse_complement_word(u64 word) {
  word = __builtin_bswap64(~word);
  word = ((word >> 4) & 0x0F0F0F0F0F0F0F0F) | ((word & 0x0F0F0F0F0F0F0F0F) << 4);
  return ((word >> 2) & 0x3333333333333333) | ((word & 0x3333333333333333) << 2);
}

/// Writes, after the `count` words of a text, the reverse complement of some of them, where it lies in the whole's.
inline void mirror_words(u64* words, u64 count, u64 begin, u64 end) {
  for (u64 i = begin; i < end; ++i) words[2 * count - 1 - i] = reverse_complement_word(words[i]);
}

/// The same value for the k-mer in a word's low bits and for its reverse complement. Requires 0 < k < 32.
constexpr u64 canonical_kmer(u64 word, u64 k) {
  return std::min(word & low_mask(2 * k), reverse_complement_word(word) >> (64 - 2 * k));
}

/// Both bits of each base of a word that lies in a range which meets the word.
constexpr u64 bits_of_bases(Range bases) {
  return (~u64{0} << (2 * std::max<i64>(bases.begin, 0))) &
         (~u64{0} >> (2 * std::max<i64>(kBasesPerWord - bases.end, 0)));
}

/// Turns codes into A, C, G, T and N, by arithmetic so that it is vectorised.
inline void spell_codes(std::span<u8> codes) {
  for (u8& code : codes) code = 'A' + 2 * code + (code == 2 ? 2 : 0) + (code == 3 ? 13 : 0) + (code == kNoBase ? 5 : 0);
}

/// Bases at two bits each, the first in a word's lowest bits. Padding makes 32 bases past either end readable.
class PackedBases {
 public:
  static constexpr u64 padded_words(u64 bases) { return divide_up(bases, kBasesPerWord) + 3; }

  PackedBases() = default;
  explicit PackedBases(const u64* padded) : words_(padded + 1) {}

  u32 operator[](i64 at) const { return (words_[at >> 5] >> (2 * (at & 31))) & 3; }

  /// The 32 bases from `at` on.
  [[nodiscard]] u64 word_at(i64 at) const {
    const u64* pair = words_ + (at >> 5);
    return static_cast<u64>(((static_cast<__uint128_t>(pair[1]) << 64) | pair[0]) >> (2 * (at & 31)));
  }
  /// At least kBasesPerLoad bases from `at` on, in the low bits, for a third of the work.
  [[nodiscard]] u64 some_at(i64 at) const { return load(at >> 2) >> (2 * (at & 3)); }
  /// And those before `at`, in the high bits.
  [[nodiscard]] u64 some_before(i64 at) const { return load(((at + 3) >> 2) - 8) << (2 * (-at & 3)); }
  /// Requires k <= kBasesPerLoad.
  [[nodiscard]] u64 kmer_at(i64 at, u64 k) const { return some_at(at) & low_mask(2 * k); }
  /// Writes the bases from `at` on as codes.
  void unpack(i64 at, std::span<u8> codes) const {
    constexpr u64 kAtOnce = sizeof(ByteVector);
    if (codes.size() < kAtOnce) {
      for (u8& code : codes) code = (*this)[at++];
      return;
    }
    const auto unpack_from = [bases = *this, at, out = codes.data()](u64 done) {
      using Quads = u32 __attribute__((vector_size(sizeof(ByteVector))));
      const u64 some = bases.some_at(at + static_cast<i64>(done));
      // Each byte moves to a number of its own, and then each base to a byte.
      const auto bytes = std::bit_cast<ByteVector>(Quads{static_cast<u32>(some)});
      const ByteVector doubled =
          __builtin_shufflevector(bytes, ByteVector{}, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
      auto quads = std::bit_cast<Quads>(
          __builtin_shufflevector(doubled, ByteVector{}, 0, 1, 16, 17, 2, 3, 18, 19, 4, 5, 20, 21, 6, 7, 22, 23));
      quads |= quads << 12;
      quads = (quads | (quads << 6)) & 0x03030303;
      std::memcpy(out + done, &quads, sizeof quads);
    };
    for (u64 done = 0; done + kAtOnce < codes.size(); done += kAtOnce) unpack_from(done);
    unpack_from(codes.size() - kAtOnce);
  }
  [[nodiscard]] const u64* words_from(i64 at) const { return words_ + (at >> 5); }
  [[nodiscard]] const u8* byte_of(i64 at) const { return reinterpret_cast<const u8*>(words_) + (at >> 2); }
  template <class Fetch = FetchNow>
  void prefetch_base(i64 at, Fetch&& fetch = {}) const {
    fetch(words_ + (at >> 5));
  }

 private:
  [[nodiscard]] u64 load(i64 byte) const {
    u64 bases = 0;
    std::memcpy(&bases, reinterpret_cast<const u8*>(words_) + byte, sizeof bases);
    return bases;
  }

  const u64* words_ = nullptr;
};

/// Copies some bases to a place in the padded words of other packed bases, which are zero from there on.
inline void append_bases(PackedBases from, Range bases, i64 place, u64* padded) {
  const u64 shift = 2 * (place % kBasesPerWord);
  u64* out = padded + 1 + place / kBasesPerWord;
  for (i64 at = bases.begin; at < bases.end; at += kBasesPerWord, ++out) {
    const u64 word = from.word_at(at) & bits_of_bases({0, bases.end - at});
    out[0] |= word << shift;
    out[1] |= shift == 0 ? 0 : word >> (64 - shift);
  }
}

/// How many bases from a[i] and b[j] on agree, up to `limit`.
inline i64 common_prefix(PackedBases a, i64 i, PackedBases b, i64 j, i64 limit) {
  for (i64 done = 0; done < limit; done += kBasesPerLoad) {
    const u64 difference = (a.some_at(i + done) ^ b.some_at(j + done)) & low_mask(2 * kBasesPerLoad);
    if (difference != 0) return std::min(limit, done + std::countr_zero(difference) / 2);
  }
  return limit;
}

/// How many bases before a[i] and b[j] agree, up to `limit`.
inline i64 common_suffix(PackedBases a, i64 i, PackedBases b, i64 j, i64 limit) {
  for (i64 done = 0; done < limit; done += kBasesPerLoad) {
    const u64 difference = (a.some_before(i - done) ^ b.some_before(j - done)) & ~low_mask(64 - 2 * kBasesPerLoad);
    if (difference != 0) return std::min(limit, done + std::countl_zero(difference) / 2);
  }
  return limit;
}

}  // namespace tseed
