#pragma once

#include <cmath>

#include "core/panel/panel.hpp"

namespace tseed {

/// How often the reads have a marker of which the sample has some copies. docs/impute.md gives the rates' sources.
struct CountModel {
  /// For one copy.
  double depth;
  u32 ploidy;
  /// Of the negative binomial. The less it is, the more a count may stray from its mean.
  double dispersion;

  /// The chance of a count, if the sample has just the copies that its alleles have.
  [[nodiscard]] double exact(u32 count, u64 copies) const {
    // A read's error may spell a marker, and errors come in clumps.
    constexpr double kMisreadShare = 0.002;
    const double mean = depth * (static_cast<double>(copies) + kMisreadShare * ploidy);
    return negative_binomial(count, mean, copies == 0 ? 1 : dispersion);
  }

  /// The chance of a count by any other cause, such as a variant that the panel lacks and that spoils a copy or makes
  /// one.
  [[nodiscard]] double otherwise(u32 count, u64 copies, MarkerFacts facts) const {
    constexpr double kSpoilt = 0.01;
    constexpr double kMade = 1e-4;
    constexpr double kUnexplained = 1e-4;
    const double made = kMade + 0.5 * facts.strays / MarkerFacts::kAllHaplotypes;
    return (copies == 0 ? 0 : kSpoilt * static_cast<double>(copies) * exact(count, copies - 1)) +
           made * exact(count, copies + 1) +
           kUnexplained * negative_binomial(count, std::max<double>(2 * ploidy * depth, count), 1);
  }

 private:
  static double log_gamma(double value) {
    int sign = 0;
    return lgamma_r(value, &sign);
  }
  static double negative_binomial(double count, double mean, double shape) {
    return std::exp(log_gamma(count + shape) - log_gamma(shape) - log_gamma(count + 1) +
                    count * std::log(mean / (mean + shape)) - shape * std::log1p(mean / shape));
  }
};

}  // namespace tseed
