#pragma once

#include "core/impute/imputation.hpp"
#include "core/index/catalog.hpp"

namespace tseed {

/// Bases that a haplotype has in place of some of a reference sequence. Either side may be empty.
struct Change {
  Range removed;
  /// In letters.
  std::string inserted;
  double error;
};

/// Spells each haplotype's changes, which must be in order, as the variants of one sequence. No two of a haplotype
/// overlap, so applying them all gives its bases.
std::vector<SampleVariant> spell_variants(const Catalog& catalog, u32 sequence,
                                          std::span<const std::vector<Change>> haplotypes);

/// The letters of one haplotype in a region. Variants that do not lie wholly inside it are left out.
std::string spell_haplotype(const Catalog& catalog, std::span<const SampleVariant> variants, ReferenceRegion region,
                            u32 haplotype);

}  // namespace tseed
