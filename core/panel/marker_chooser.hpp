#pragma once

#include "core/panel/kmer_numbers.hpp"
#include "core/query/workspace.hpp"

namespace tseed {

/// An allele while the panel is built.
struct SpelledAllele {
  BinAllele facts{};
  std::vector<u8> codes;
  std::vector<u8> variants;
};

struct ChosenMarker {
  u64 kmer;
  /// In the whole pangenome.
  u64 occurrences;
  /// How many haplotypes have its bin.
  u32 tracks;
};

/// Neighbouring k-mers that the same alleles have tell the same, so one of them stands for all. It is the one that the
/// index finds least often elsewhere.
class MarkerChooser {
 public:
  explicit MarkerChooser(const Index& index) : workspace_(index) {}

  void offer_bin(std::span<const SpelledAllele> alleles);
  /// Of the bins that were offered since the last call.
  std::vector<ChosenMarker> choose();

 private:
  struct KmerUse {
    /// Equal for k-mers that each allele has equally often.
    u64 signature = 0;
    u64 on_tracks = 0;
    bool is_offered = false;
  };
  /// Some of the k-mers of a stretch, of which at most one is chosen.
  struct Offer {
    u64 end;
    u64 most_occurrences;
    u32 tracks;
  };

  void offer_stretch(std::span<const u32> kmers, u64 most_occurrences, u32 tracks);

  Workspace workspace_;
  KmerNumbers numbers_;
  std::vector<KmerUse> uses_;
  Lists<u32> kmers_of_alleles_;
  std::vector<u64> candidates_;
  std::vector<Offer> offers_;
};

}  // namespace tseed
