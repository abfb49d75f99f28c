#pragma once

#include "core/impute/mosaic_finder.hpp"

namespace tseed {

/// Mutates a bin that has paralogs, if another genotype explains the counts better beside the choices in those. Only
/// one bin may be changed at a time, or two could each explain the same counts.
void reconsider_bin(const SampleEvidence& sample, u32 bin, std::span<BinChoice> choices);

/// How sure the choice in one bin is.
class BinJudge {
 public:
  /// `genotypes` are the model's, from before any bin was reconsidered.
  BinJudge(const SampleEvidence& sample, u32 bin, std::span<const BinChoice> choices,
           std::span<const GenotypeChance> genotypes);

  /// The share of its markers that the reads contradict.
  [[nodiscard]] double misfit() const;
  /// The chance that the sample has other alleles.
  [[nodiscard]] double error() const;
  /// The chance that it has another number of copies of a variant, which is one of a side's allele.
  [[nodiscard]] double error_of(const BinVariant& variant, u32 side) const;

 private:
  [[nodiscard]] u32 other_row(u32 side) const { return ploidy_ == 1 ? BinEvidence::kNoRow : choice_.alleles[1 - side]; }
  /// The chance that long reads have missed a copy, and so misled.
  [[nodiscard]] double dropout(bool is_homozygous) const;
  /// Of the genotypes for which is_like(alleles) does not hold.
  template <class IsLike>
  [[nodiscard]] double chance_of_others(IsLike is_like) const;

  const SampleEvidence& sample_;
  const Panel& panel_;
  u32 bin_;
  u32 ploidy_;
  BinChoice choice_;
  BinEvidence evidence_;
  std::span<const GenotypeChance> genotypes_;
  /// Beside the paralogs' choices, if it has any.
  std::vector<GenotypeChance> mutations_;
};

}  // namespace tseed
