#pragma once

#include <vector>

#include "align/support.hpp"

namespace tseed::align {

/// A stretch of a reference sequence, as codes.
struct Target {
  const tseed_index* index = nullptr;
  u32 sequence = 0;
  i64 start = 0;
  Codes codes;

  [[nodiscard]] i64 end() const { return start + std::ssize(codes); }
  [[nodiscard]] u8 operator[](i64 position) const { return codes[position - start]; }
  [[nodiscard]] Codes between(i64 begin, i64 end) const { return codes.subspan(begin - start, end - begin); }

  /// What is no base keeps its IUPAC letter.
  [[nodiscard]] char letter(i64 position) const {
    char letter = "ACGTN"[(*this)[position]];
    if (letter == 'N' && index != nullptr)
      check(tseed_index_extract(index, sequence, position, 1, TSEED_ASCII, &letter));
    return letter;
  }
};

class Reference {
 public:
  explicit Reference(const tseed_index* index) : index_(index) {}

  [[nodiscard]] i64 length_of(u32 sequence) const {
    u64 length = 0;
    check(tseed_index_sequence(index_, sequence, nullptr, &length, nullptr));
    return static_cast<i64>(length);
  }

  /// As much of a stretch as the sequence has. Valid until the next call.
  Target fetch(u32 sequence, i64 begin, i64 end) {
    const i64 length = length_of(sequence);
    begin = std::clamp<i64>(begin, 0, length);
    const u64 count = std::clamp(end, begin, length) - begin;
    if (codes_.size() < count) codes_.resize(count);
    check(tseed_index_reference(index_, sequence, begin, count, TSEED_CODES, codes_.data()));
    return {index_, sequence, begin, {codes_.data(), count}};
  }

 private:
  const tseed_index* index_;
  std::vector<u8> codes_;
};

}  // namespace tseed::align
