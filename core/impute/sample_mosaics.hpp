#pragma once

#include "core/impute/mosaic_finder.hpp"

namespace tseed {

/// A sample's mosaics in some ranges of bins. They are found in windows that overlap, which threads share.
class SampleMosaics {
 public:
  struct Window {
    /// Of one fragment.
    Range bins;
    /// With the margins, in which it is not believed.
    Range whole;
    FoundMosaics found;

    [[nodiscard]] std::span<const GenotypeChance> genotypes_at(u32 bin) const {
      return found.genotypes[bin - whole.begin];
    }
  };

  /// The ranges are in order, and apart.
  SampleMosaics(const SampleEvidence& sample, std::span<const Range> wanted, const Workers& workers);

  [[nodiscard]] std::span<const Window> windows() const { return windows_; }
  /// For every bin of the panel. Each track has its allele.
  [[nodiscard]] std::span<const BinChoice> choices() const { return choices_; }

 private:
  void cut_windows(Range bins);
  void join(Window& window);
  /// Returns whether there were any.
  bool forget_broken_variants(u32 side);
  void explain_paralogs(const Workers& workers);
  void name_carriers(const Window& window);

  const SampleEvidence& sample_;
  const Panel& panel_;
  std::vector<Window> windows_;
  std::vector<BinChoice> choices_;
};

}  // namespace tseed
