#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/support/integers.hpp"

namespace tseed {

/// Some of a reference sequence.
struct ReferenceRegion {
  u32 sequence;
  Range bases;
};

struct ImputeOptions {
  u32 ploidy = 2;
  /// Of the reference, whatever the ploidy.
  std::vector<u32> haploid_sequences;
  /// None for all of the reference.
  std::vector<ReferenceRegion> regions;
};

/// As VCF spells it: left-aligned, and with a base beside an indel.
struct SampleVariant {
  u32 sequence;
  i64 start;
  std::string reference;
  std::string alternate;
  /// A bit for each haplotype that has it.
  u8 haplotypes;
  /// The chance that the sample has another number of copies.
  double error;

  [[nodiscard]] Range bases() const { return {start, start + std::ssize(reference)}; }
};

struct MosaicBlock {
  static constexpr u32 kNoGenome = ~u32{0};

  ReferenceRegion region;
  std::array<u32, 2> genomes;
  /// The mean over its bins of the chance that the sample spells something else.
  double error;
};

struct Imputation {
  /// For each reference sequence.
  std::vector<u8> ploidies;
  /// In order, and apart.
  std::vector<ReferenceRegion> regions;
  std::vector<SampleVariant> variants;
  std::vector<MosaicBlock> blocks;
  /// Genomes, with the shares of the covered bases in which the mosaics follow them. The greatest is first.
  std::vector<std::pair<u32, double>> closest;
  /// Of the reads, over a base at the commonest level.
  double depth = 0;
  std::vector<std::string> warnings;
};

}  // namespace tseed
