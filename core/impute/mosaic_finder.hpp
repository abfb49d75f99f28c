#pragma once

#include "core/impute/bin_evidence.hpp"
#include "core/impute/copying_rates.hpp"
#include "core/impute/mosaic_hmm.hpp"

namespace tseed {

/// The chance that a sample has these alleles, in either order. A haploid one has only the first.
struct GenotypeChance {
  std::array<u16, 2> alleles;
  float chance;
};

/// For each of some bins.
struct FoundMosaics {
  std::vector<BinChoice> choices;
  /// All but the least likely, which together have less than kLeastChance each.
  Lists<GenotypeChance> genotypes;
  /// For each track, the bases in which the mosaics are expected to follow it.
  std::vector<std::pair<u32, double>> followed;

  static constexpr double kLeastChance = 1e-7;
};

/// Infers a sample's mosaics in some bins of one fragment.
class MosaicFinder {
 public:
  /// Pairs are made of at most so many tracks in each bin.
  static constexpr u64 kUsualTracks = 32;

  explicit MosaicFinder(const SampleEvidence& sample, u64 most_tracks = kUsualTracks)
      : sample_(sample), panel_(sample.panel), most_tracks_(most_tracks) {}

  /// Only `counted` adds to FoundMosaics::followed.
  FoundMosaics find(Range bins, Range counted, u32 ploidy);

 private:
  /// The rows of a bin that its pairs are made of. A mosaic may have another allele than its track's, by a recurrent
  /// mutation or a gene conversion, which is a switch there and back at once.
  struct Shortlist {
    std::vector<u32> rows;
    /// Of the reads, for each of those or each pair of them, before any mutation.
    std::vector<double> likelihoods;
    std::vector<double> shares_of_mutations;
    /// Of each row; 0 for those that cannot change.
    std::vector<double> mutation_rates;
  };

  [[nodiscard]] u32 bin_of(u64 step) const { return static_cast<u32>(bins_.begin + static_cast<i64>(step)); }
  void list_states(u64 step);
  /// Leaves only the likeliest states, and gives each row's promise.
  void cut_down_states();
  void score_beside(u64 step, std::span<const double> others);
  void make_shortlist(u64 step);
  void mutate(const Shortlist& list, bool is_forward, std::span<const double> in, std::vector<double>& out);
  [[nodiscard]] std::vector<GenotypeChance> genotypes_at(u64 step, std::span<const double> posterior);
  [[nodiscard]] BinChoice choose(u64 step, std::span<const GenotypeChance> genotypes, std::array<u32, 2> states) const;

  const SampleEvidence& sample_;
  const Panel& panel_;
  u64 most_tracks_;
  Range bins_;
  u32 ploidy_ = 1;
  std::vector<u32> tracks_;
  std::vector<BinEvidence> evidence_;
  std::vector<HmmStep> steps_;
  /// For each step and row, how well it fits beside the other mosaic.
  std::vector<std::vector<double>> promises_;
  std::vector<Shortlist> shortlists_;
  MosaicHmm hmm_;
  Mixing mixing_;
};

}  // namespace tseed
