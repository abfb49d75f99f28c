#pragma once

#include <set>

#include "adapters/collections/allele_reader.hpp"
#include "adapters/collections/sample_choice.hpp"
#include "adapters/collections/sequence_sink.hpp"
#include "adapters/collections/variant_file.hpp"

namespace tseed::app {

/// What was doubtful in all the VCFs of a build, for one warning of each kind.
struct VariantDoubts {
  struct Tally {
    std::uint64_t count = 0;
    /// Names the first record.
    std::string first;
  };

  Tally unphased;
  Tally symbolic;

  void warn() const;
};

/// Turns a VCF into the haplotypes that `bcftools consensus` would spell.
class HaplotypeSpeller {
 public:
  /// Reads the whole file, and checks it against the reference.
  HaplotypeSpeller(VariantFile& file, ReferenceStore& reference, SampleChoice& choice, VariantDoubts& doubts,
                   const std::string& scratch_directory);

  /// By sample, then haplotype, then contig. Call once.
  void give(const SequenceSink& sink);

 private:
  struct Sample {
    int column;
    std::vector<EditLog> haplotypes;
  };

  void enter(const bcf1_t& record);
  [[nodiscard]] std::string why_missing(const std::string& contig) const;
  void apply_genotypes(bcf1_t& record);
  void apply(Sample& sample, std::span<const std::int32_t> genotype);
  void count(VariantDoubts::Tally& tally) const;

  VariantFile& file_;
  ReferenceStore& reference_;
  VariantDoubts& doubts_;
  std::vector<Sample> samples_;
  EditLog::Shelf shelf_;
  std::set<const ReferenceStore::Contig*> contigs_seen_;
  hts_pos_t position_ = 0;
  std::span<Allele> alleles_;
  Owned<std::int32_t, std::free> genotypes_;
  int genotype_capacity_ = 0;
  bool has_genotypes_ = false;
};

}  // namespace tseed::app
