#pragma once

#include "core/panel/panel.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// How often the reads have one copy of a marker. Reads may cover only some regions, and those unevenly, so each bin
/// has a level of its own. It changes only where no choice of alleles explains the counts.
class DepthProfile {
 public:
  /// `ploidies` has one for each bin.
  DepthProfile(const Panel& panel, std::span<const u32> counts, std::span<const u8> ploidies, const Workers& workers);

  /// At the commonest level. 0 if the reads cover nothing.
  [[nodiscard]] double usual() const { return usual_; }
  /// 0 where no reads lie.
  [[nodiscard]] double at(u32 bin) const { return usual_ * kLevels[levels_[bin]]; }

 private:
  static constexpr std::array<double, 9> kLevels = {0, 1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2, 1, 2, 4, 8};

  /// Of the markers that lie in one bin alone.
  struct BinCount {
    float seen = 0;
    /// The copies that a sample may have.
    float fewest = 0;
    float mean = 0;
    float most = 0;
    /// Markers that lie close share their reads, so they count only this much.
    float weight = 0;
  };

  static BinCount count_bin(const Panel& panel, std::span<const u32> counts, u32 bin, u32 ploidy);
  [[nodiscard]] double log_likelihood(const BinCount& count, u64 level) const;
  void choose_levels(std::span<const BinCount> counts);
  void settle_usual_depth(std::span<const BinCount> counts);

  double usual_ = 0;
  std::vector<u8> levels_;
};

}  // namespace tseed
