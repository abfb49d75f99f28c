#pragma once

#include "core/index/sections.hpp"
#include "core/support/bases.hpp"

namespace tseed {

/// A Bloom filter of k-mers and their reverse complements, with all the bits of a k-mer in one word.
class KmerFilter {
 public:
  struct Probe {
    u64 word;
    u64 bits;
  };

  KmerFilter() = default;
  KmerFilter(std::span<const u64> words, u64 k) : words_(words), k_(k) {
    require_consistent(!words.empty() && k >= 1 && k <= kBasesPerLoad, "k-mer filter");
  }

  [[nodiscard]] i64 k() const { return static_cast<i64>(k_); }

  /// For the k-mer in the low bits of `bases`.
  [[nodiscard]] Probe probe(u64 bases) const { return probe_canonical(canonical_kmer(bases, k_)); }
  /// For the k-mer at `at` in a text that is its own reverse complement, and so has the other strand at hand.
  [[nodiscard]] Probe probe(PackedBases text, i64 text_length, i64 at) const {
    return probe_canonical(std::min(text.kmer_at(at, k_), text.kmer_at(text_length - k() - at, k_)));
  }
  [[nodiscard]] Probe probe_canonical(u64 kmer) const {
    const u64 product = kmer * kHashMultiplier;
    const u64 mixed = (product ^ (product >> 32)) * kHashMultiplier;
    const auto bit = [mixed](u32 shift) { return u64{1} << ((mixed >> shift) & 63); };
    return {scale_hash(product, words_.size()), bit(58) | bit(52) | bit(46) | bit(40)};
  }
  template <class Fetch = FetchNow>
  void prefetch_probe(Probe probe, Fetch&& fetch = {}) const {
    fetch(&words_[probe.word]);
  }
  [[nodiscard]] bool passes(Probe probe) const { return (words_[probe.word] & probe.bits) == probe.bits; }
  [[nodiscard]] bool may_hold(u64 bases) const { return passes(probe(bases)); }

 private:
  std::span<const u64> words_;
  u64 k_ = 0;
};

}  // namespace tseed
