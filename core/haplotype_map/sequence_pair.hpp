#pragma once

#include <string_view>
#include <vector>

#include "core/haplotype_map/block.hpp"
#include "core/index/catalog.hpp"
#include "core/pairwise/comparison.hpp"

namespace tseed {

/// Near minimap2's for assemblies, but with a match worth enough that bases a quarter apart still gain. Bases on which
/// the score falls by the drop are not homologous: about 150 random ones lose as much.
inline constexpr Scores kHaplotypeScores{.match = 2, .mismatch = 4, .insertion = {8, 2, 30, 1}, .drop = 100};

inline Block block_of(const Stripe& stripe, const Comparison& comparison) {
  const i64 shift = comparison.read.shift;
  return {{stripe.read.begin + shift, stripe.read.end + shift}, stripe.diagonal + comparison.reference.shift - shift};
}

/// Some haplotypes beside R. Like R, their text is packed with its reverse complement after it, so whatever lies on
/// one strand of the reference can be turned round to lie on the other.
class SequencePair {
 public:
  /// `text` is spelled in A, C, G and T, with any other byte for a separator. It starts and ends with one.
  SequencePair(std::string_view text, const Catalog& catalog);

  [[nodiscard]] const Catalog& catalog() const { return catalog_; }
  [[nodiscard]] PackedBases own() const { return PackedBases(words_.data()); }
  [[nodiscard]] PackedBases reference() const { return catalog_.reference(); }
  [[nodiscard]] i64 own_length() const { return length_; }

  /// Where the separators of the first half are.
  [[nodiscard]] std::span<const i64> separators() const { return separators_; }

  /// The fragment that holds a base.
  [[nodiscard]] Range own_fragment(i64 inside) const;
  [[nodiscard]] Range reference_fragment(i64 inside) const {
    const auto [begin, end] = catalog_.reference_fragment(inside);
    return {begin, end};
  }

  [[nodiscard]] bool is_reversed(const Block& block) const {
    return 2 * block.reference().begin > catalog_.reference_length();
  }

  /// The same bases on the other strands.
  [[nodiscard]] Range turned(Range own) const { return {length_ - own.end, length_ - own.begin}; }
  [[nodiscard]] Block turned(const Block& block) const {
    return {turned(block.own), catalog_.reference_length() - length_ - block.diagonal};
  }
  void turn(std::vector<Block>& blocks) const;

  /// Where a block lies on the forward strand of R.
  [[nodiscard]] Range forward_reference(const Block& block) const {
    return (is_reversed(block) ? turned(block) : block).reference();
  }

  /// The longest exact match within some bounds that holds `anchor`, which may be empty.
  [[nodiscard]] Block widened(const Block& anchor, Range own_bounds, Range reference_bounds) const;

  [[nodiscard]] i64 mismatches(const Block& block) const;

  /// A stretch of one fragment of each, whose offsets count from their starts.
  [[nodiscard]] Comparison compare(Range own_bases, Range reference_bases) const {
    return {{own(), own_bases.begin, {0, own_bases.length()}},
            {reference(), reference_bases.begin, {0, reference_bases.length()}},
            costs_};
  }

 private:
  const Catalog& catalog_;
  Costs costs_{kHaplotypeScores};
  i64 length_;
  std::vector<u64> words_;
  std::vector<i64> separators_;
};

}  // namespace tseed
