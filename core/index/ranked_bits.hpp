#pragma once

#include "core/index/sections.hpp"

namespace tseed {

/// A bit vector with the number of ones before each group of its words. It takes two sections in a row.
class RankedBits {
 public:
  static constexpr u64 kWordsPerRank = 4;

  RankedBits() = default;
  RankedBits(const Sections& sections, Section bits, u64 size)
      : words_(sections.records<u64>(bits)),
        ranks_(sections.sized(next_section(bits), divide_up(words_.size(), kWordsPerRank))) {
    require_consistent(words_.size() == size / 64 + 1, "bit vector");
  }

  bool operator[](u64 at) const { return ((words_[at / 64] >> (at % 64)) & 1) != 0; }
  template <class Fetch = FetchNow>
  void prefetch_bit(u64 at, Fetch&& fetch = {}) const {
    fetch(&words_[at / 64]);
  }
  template <class Fetch = FetchNow>
  void prefetch_rank(u64 at, Fetch&& fetch = {}) const {
    ranks_.prefetch_item(at / 64 / kWordsPerRank, fetch);
  }

  /// The ones before a bit.
  [[nodiscard]] u64 rank(u64 at) const {
    const u64 word = at / 64;
    u64 ones = ranks_[word / kWordsPerRank] + std::popcount(words_[word] & low_mask(at % 64));
    for (u64 before = word - word % kWordsPerRank; before < word; ++before) ones += std::popcount(words_[before]);
    return ones;
  }

 private:
  std::span<const u64> words_;
  PackedArray ranks_;
};

}  // namespace tseed
