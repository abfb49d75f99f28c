#pragma once

#include <span>

#include "core/support/bases.hpp"

namespace tseed {

/// Packed bases in the coordinates of a read or of a strand.
struct Stretch {
  PackedBases bases;
  /// Added to a coordinate, gives its place in `bases`.
  i64 shift = 0;
  Range range;
  /// Letters that are not bases, in order, by their places in `bases`.
  std::span<const Range> holes;
};

/// Some bases of a read, on a diagonal: an offset on the reference's strand less one in the read.
struct Stripe {
  Range read;
  i64 diagonal = 0;

  [[nodiscard]] Range reference() const { return {read.begin + diagonal, read.end + diagonal}; }
};

/// Compares a read with a stretch of the reference, 32 bases at a time. Holes, and whatever lies outside either range,
/// differ from everything.
class Comparison {
 public:
  Comparison(const Stretch& read, const Stretch& reference)
      : read_(read), reference_(reference), has_holes_(!read.holes.empty() || !reference.holes.empty()) {}

  [[nodiscard]] Range read() const { return read_.range; }
  /// The part of the read that has a base of the reference opposite.
  [[nodiscard]] Range opposite(i64 diagonal) const {
    return {std::max(read_.range.begin, reference_.range.begin - diagonal),
            std::min(read_.range.end, reference_.range.end - diagonal)};
  }

  /// Bit 2i is set if read[at + i] differs.
  [[nodiscard]] u64 differences(i64 at, i64 diagonal) const {
    const Range inside = opposite(diagonal);
    if (inside.overlap({at, at + kBasesPerWord}) <= 0) return kLowBitOfEachBase;
    const i64 own = at + read_.shift;
    const i64 other = at + diagonal + reference_.shift;
    u64 bits = read_.bases.word_at(own) ^ reference_.bases.word_at(other);
    bits |= (bits >> 1) | ~bits_of_bases({inside.begin - at, inside.end - at});
    if (has_holes_) [[unlikely]] {
      bits |= hole_bits(read_.holes, own) | hole_bits(reference_.holes, other);
    }
    return bits & kLowBitOfEachBase;
  }

  /// Bit 2i is set if read[at - 1 - i] differs.
  [[nodiscard]] u64 differences_before(i64 at, i64 diagonal) const {
    return ~reverse_complement_word(differences(at - kBasesPerWord, diagonal));
  }

  /// 32 bases from a coordinate on, for a first look: holes read as A, and those outside the range as anything.
  [[nodiscard]] u64 read_word(i64 at) const { return loose_word(read_, at); }
  [[nodiscard]] u64 reference_word(i64 at) const { return loose_word(reference_, at); }

  [[nodiscard]] i64 count_differences(Range bases, i64 diagonal, i64 enough) const {
    i64 count = 0;
    for (i64 at = bases.begin; at < bases.end && count < enough; at += kBasesPerWord) {
      count += std::popcount(differences(at, diagonal) & bits_of_bases({0, bases.end - at}));
    }
    return count;
  }

  /// Where the match that starts at `at` ends, and where the one that ends there starts.
  [[nodiscard]] i64 match_end(i64 at, i64 diagonal) const {
    const Range clear = has_holes_ ? between_holes(at, diagonal) : opposite(diagonal);
    if (at < clear.begin || at >= clear.end) return at;
    return at + common_prefix(read_.bases, at + read_.shift, reference_.bases, at + diagonal + reference_.shift,
                              clear.end - at);
  }
  [[nodiscard]] i64 match_begin(i64 at, i64 diagonal) const {
    const Range clear = has_holes_ ? between_holes(at - 1, diagonal) : opposite(diagonal);
    if (at <= clear.begin || at > clear.end) return at;
    return at - common_suffix(read_.bases, at + read_.shift, reference_.bases, at + diagonal + reference_.shift,
                              at - clear.begin);
  }

  /// Writes differences() for the words of the read from its start, which must be that of a word in its bases.
  void list_differences(i64 diagonal, std::span<u64> words) const {
    if (has_holes_ || opposite(diagonal) != read()) [[unlikely]] {
      for (u64 i = 0; i < words.size(); ++i) words[i] = differences(static_cast<i64>(i) * kBasesPerWord, diagonal);
      return;
    }
    const u64* own = read_.bases.words_from(read_.shift);
    const u64* other = reference_.bases.words_from(diagonal + reference_.shift);
    const u64 shift = 2 * ((diagonal + reference_.shift) % kBasesPerWord);
    for (u64 i = 0; i < words.size(); ++i) {
      const u64 bits = own[i] ^ ((other[i] >> shift) | (other[i + 1] << 1 << (63 - shift)));
      words[i] = (bits | (bits >> 1)) & kLowBitOfEachBase;
    }
    words.back() |= kLowBitOfEachBase & ~bits_of_bases({0, read().end - (std::ssize(words) - 1) * kBasesPerWord});
  }

 private:
  /// The part of opposite() around a base of the read that has no hole on either side. It ends by the base if that is
  /// one.
  [[nodiscard, gnu::noinline]] Range between_holes(i64 at, i64 diagonal) const {
    Range clear = opposite(diagonal);
    for (const auto& [holes, shift] :
         {std::pair{read_.holes, read_.shift}, {reference_.holes, diagonal + reference_.shift}}) {
      const auto next = std::ranges::upper_bound(holes, at + shift, {}, &Range::end);
      if (next != holes.end()) clear.end = std::min(clear.end, next->begin - shift);
      if (next != holes.begin()) clear.begin = std::max(clear.begin, next[-1].end - shift);
    }
    return clear;
  }

  static u64 loose_word(const Stretch& stretch, i64 at) {
    return stretch.bases.word_at(std::clamp(at, stretch.range.begin - kBasesPerWord, stretch.range.end) +
                                 stretch.shift);
  }

  [[gnu::noinline]] static u64 hole_bits(std::span<const Range> holes, i64 at) {
    u64 bits = 0;
    auto hole = std::partition_point(holes.begin(), holes.end(), [&](const Range& one) { return one.end <= at; });
    for (; hole != holes.end() && hole->begin < at + kBasesPerWord; ++hole) {
      bits |= bits_of_bases({hole->begin - at, hole->end - at});
    }
    return bits;
  }

  Stretch read_;
  Stretch reference_;
  bool has_holes_;
};

}  // namespace tseed
