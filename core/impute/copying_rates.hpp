#pragma once

#include "core/panel/panel.hpp"

namespace tseed {

/// How a mosaic departs from the track that it follows, in one bin. The more tracks there are, the closer is its
/// nearest relative among them, and the longer that stays so.
class CopyingRates {
 public:
  explicit CopyingRates(std::span<const BinAllele> alleles) : alleles_(alleles) {
    for (const BinAllele& allele : alleles) tracks_ += allele.carriers;
  }

  [[nodiscard]] double tracks() const { return tracks_; }
  /// The chance that it switches to a track that is drawn anew.
  [[nodiscard]] double switching() const { return std::min(0.5, 1 / tracks_ + kLeastRate); }

  /// The chance that its allele is drawn anew. A rare allele is young, so even a near relative often lacks it.
  [[nodiscard]] double mutating(u32 allele) const {
    constexpr double kOfSingleton = 0.3;
    return alleles_[allele].is_tied() ? 0 : std::min(0.5, kOfSingleton / alleles_[allele].carriers + kLeastRate);
  }
  /// The chance that such a draw gives this one.
  [[nodiscard]] double share_of(u32 allele) const {
    return alleles_[allele].is_tied()
               ? 0
               : (alleles_[allele].carriers / tracks_ + 1 / static_cast<double>(alleles_.size())) / 2;
  }

 private:
  static constexpr double kLeastRate = 0.002;

  std::span<const BinAllele> alleles_;
  double tracks_ = 0;
};

}  // namespace tseed
