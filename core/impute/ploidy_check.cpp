#include "core/impute/ploidy_check.hpp"

namespace tseed {
namespace {

/// Of the bins that surely differ from the reference. Two mosaics may stand in for one that the panel lacks, so bins
/// that fit badly do not count, and nor do those with paralogs or a long variant.
struct Zygosity {
  double all = 0;
  double heterozygous = 0;

  void add(const SampleEvidence& sample, u32 bin, std::span<const GenotypeChance> genotypes) {
    constexpr double kMostDoubt = 0.05;
    const GenotypeChance best = std::ranges::max(genotypes, {}, &GenotypeChance::chance);
    const auto [first, second] = best.alleles;
    const Panel& panel = sample.panel;
    if (1 - best.chance > kMostDoubt || second == 0 || sample.dropout_at(bin) > kMostDoubt ||
        panel.has_tied_allele(bin))
      return;
    const BinEvidence evidence(sample, bin, 2, panel.fragment_tracks.subspan(panel.fragment_of(bin), 1));
    if (evidence.has_paralogs() || evidence.misfit(first, second) + evidence.misfit(second, first) > 2 * kMostDoubt)
      return;
    ++all;
    heterozygous += first != second ? 1 : 0;
  }
};

}  // namespace

bool contradicts_ploidy(const SampleEvidence& sample, std::span<const SampleMosaics::Window> windows) {
  // An outbred person is heterozygous in about six of ten such bins. Collapsed repeats make a few look so in any
  // sample.
  constexpr double kLeastOfDiploid = 0.05;
  constexpr double kMostOfHaploid = 0.25;
  // A person may well be homozygous at one locus.
  constexpr double kFewestHomozygous = 100;
  constexpr double kFewestHeterozygous = 10;
  constexpr u64 kTriedAsDiploid = 4;
  std::vector<const SampleMosaics::Window*> covered;
  for (const SampleMosaics::Window& window : windows) {
    if (!window.found.followed.empty()) covered.push_back(&window);
  }
  const bool is_haploid = sample.ploidies[windows[0].bins.begin] == 1;
  Zygosity zygosity;
  for (u64 number = 0; number < covered.size(); number += is_haploid ? divide_up(covered.size(), kTriedAsDiploid) : 1) {
    const SampleMosaics::Window& window = *covered[number];
    const FoundMosaics as_diploid = is_haploid ? MosaicFinder(sample).find(window.whole, {}, 2) : FoundMosaics{};
    for (auto bin = static_cast<u32>(window.bins.begin); bin < window.bins.end; ++bin) {
      if (sample.depths.at(bin) > 0)
        zygosity.add(sample, bin,
                     is_haploid ? as_diploid.genotypes[bin - window.whole.begin] : window.genotypes_at(bin));
    }
  }
  const double share = zygosity.heterozygous / zygosity.all;
  return is_haploid ? zygosity.heterozygous >= kFewestHeterozygous && share > kMostOfHaploid
                    : zygosity.all >= kFewestHomozygous && share < kLeastOfDiploid;
}

}  // namespace tseed
