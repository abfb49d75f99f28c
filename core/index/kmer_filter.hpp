#pragma once

#include "core/index/sections.hpp"
#include "core/support/bases.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {

/// Some of 64 k-mers in a row, in a text that is its own reverse complement.
struct KmerChoice {
  PackedBases text;
  i64 text_length;
  i64 origin;
  /// Bit i stands for the k-mer at origin + i. Not 0.
  u64 chosen;
};

/// A Bloom filter of k-mers and their reverse complements, with all the bits of a k-mer in one word.
class KmerFilter {
 public:
  struct Probe {
    u64 word;
    u64 bits;
  };

  /// Where a hash has the numbers of a k-mer's bits.
  static constexpr std::array<u32, 4> kBitShifts = {58, 52, 46, 40};

  KmerFilter() = default;
  KmerFilter(std::span<const u64> words, u64 k, Kernels kernels = chosen_kernels())
      : words_(words), k_(k), kernels_(words.size() >> 32 == 0 ? kernels : Kernels::kPlain) {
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
    u64 bits = 0;
    for (const u32 shift : kBitShifts) bits |= u64{1} << ((mixed >> shift) & 63);
    return {scale_hash(product, words_.size()), bits};
  }
  template <class Fetch = FetchNow>
  void prefetch_probe(Probe probe, Fetch&& fetch = {}) const {
    fetch(&words_[probe.word]);
  }
  [[nodiscard]] bool passes(Probe probe) const { return (words_[probe.word] & probe.bits) == probe.bits; }
  [[nodiscard]] bool may_hold(u64 bases) const { return passes(probe(bases)); }

  void prefetch_each(const KmerChoice& kmers, FetchQueue& fetch) const;
  /// The bits of the chosen k-mers that pass.
  [[nodiscard]] u64 test_each(const KmerChoice& kmers) const;

 private:
  std::span<const u64> words_;
  u64 k_ = 0;
  Kernels kernels_ = Kernels::kPlain;
};

}  // namespace tseed
