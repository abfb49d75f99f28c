#pragma once

#include <optional>
#include <vector>

#include "core/index/catalog.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// The suffixes of R that start with a sampled k-mer, found by its hash. Those that share one are sorted, so where a
/// k-mer recurs, the bases after it tell its copies apart. A k-mer is kept on the strand on which it is the lesser.
class SampledSuffixes {
 public:
  /// A k-mer with no more copies than this is rare.
  static constexpr u64 kMostCopies = 8;
  /// One k-mer in this many is sampled.
  static constexpr u64 kSpacing = 8;

  struct Kmer {
    u64 hash;
    /// Its reverse complement is the lesser.
    bool is_flipped;
  };

  struct Copies {
    /// Where they start in R.
    std::array<i64, kMostCopies> starts;
    u64 count = 0;
    /// These are all that there are. Otherwise they are a few whose next bases agree for longest.
    bool is_rare = true;
  };

  SampledSuffixes(const Catalog& catalog, const Workers& workers);

  [[nodiscard]] i64 k() const { return k_; }

  /// The k-mer at `at` in a text that is its own reverse complement, if it is sampled.
  [[nodiscard]] std::optional<Kmer> sample(PackedBases text, i64 text_length, i64 at) const {
    const u64 forward = text.kmer_at(at, k_);
    const u64 backward = text.kmer_at(text_length - k_ - at, k_);
    // Without the 1, a run of A would always be sampled.
    const u64 product = (std::min(forward, backward) + 1) * kHashMultiplier;
    if (product > ~u64{0} / kSpacing) return std::nullopt;
    return Kmer{(product ^ (product >> 32)) * kHashMultiplier, backward < forward};
  }

  /// For the lesser strand of a sampled k-mer, which is text[at, at + k), and is followed by bases up to `end`.
  [[nodiscard]] Copies find(u64 hash, PackedBases text, i64 at, i64 end) const;

 private:
  /// Suffixes are told apart by this many bases.
  static constexpr i64 kSortedBases = 1024;

  template <class Visit>
  void for_each_sample(const Catalog& catalog, const Workers& workers, Visit visit) const;
  [[nodiscard]] u64 bucket_of(u64 hash) const { return scale_hash(hash, bucket_starts_.size() - 1); }
  [[nodiscard]] u64 fingerprint_of(u64 hash) const {
    return (hash >> 8) & low_mask(kMostPositionBits - position_bits_);
  }
  [[nodiscard]] i64 position_in(u64 entry) const { return static_cast<i64>(entry & low_mask(position_bits_)); }
  /// How many bases the suffix at a position shares with text[at, end), and whether it sorts before that.
  [[nodiscard]] std::pair<i64, bool> compare(i64 position, PackedBases text, i64 at, i64 end) const;

  PackedBases reference_;
  i64 reference_length_;
  i64 k_;
  u32 position_bits_;
  std::vector<u64> bucket_starts_;
  /// A fingerprint of the hash above a position. A bucket is sorted by fingerprint and then by suffix.
  std::vector<Uint48> entries_;
};

}  // namespace tseed
