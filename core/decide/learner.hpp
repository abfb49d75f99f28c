#pragma once

#include "core/decide/insert_sizes.hpp"
#include "core/decide/model.hpp"

namespace tseed {

/// What a batch's reads show, of those that had one place at first sight.
struct Observations {
  std::vector<Layout> layouts;
  i64 bases = 0;
  i64 good_differences = 0;

  void clear();
  /// A single read, or two mates.
  void add(std::span<const Inquiry> reads);
};

/// Learns the insert size and the sample's divergence. Earlier reads count for less and less.
class Learner {
 public:
  /// `kept_share` is what the earlier reads then count for.
  void add(const Observations& seen, double kept_share);

  [[nodiscard]] InsertModel insert_model() const;
  [[nodiscard]] SampleRates sample_rates() const;

 private:
  /// For each orientation, the pairs at each distance.
  std::array<std::vector<float>, Layout::kOrientations> counts_;
  double bases_ = 0;
  double good_differences_ = 0;
};

}  // namespace tseed
