#pragma once

#include <array>
#include <optional>

#include "adapters/bwa/options.hpp"
#include "adapters/bwa/place.hpp"

namespace tseed::app {

// The model is BWA-MEM's (Li 2013): a normal distribution for each orientation that enough pairs have, and bounds on a
// proper pair from its quartiles.

/// How the second mate lies to the first.
struct Layout {
  static constexpr int kOrientations = 4;
  static constexpr std::array<const char*, kOrientations> kNames = {"FF", "FR", "RF", "RR"};

  /// Nothing if they are on different sequences.
  static std::optional<Layout> of(const Place& first, const Place& second);

  [[nodiscard]] static bool is_same_strand(int orientation) { return orientation == 0 || orientation == 3; }
  /// Whether the second starts ahead of the first, as the first is read.
  [[nodiscard]] static bool is_ahead(int orientation) { return orientation < 2; }

  int orientation;
  /// Between their 5' ends.
  std::int64_t distance;
};

struct InsertModel {
  struct Spread {
    double mean;
    double deviation;
    std::int64_t shortest;
    std::int64_t longest;
  };

  InsertModel() = default;
  explicit InsertModel(const GivenInsertSize& given);

  /// What an unusual distance takes from a pair's score, or nothing if the pair is not proper.
  [[nodiscard]] std::optional<double> penalty(const Place& first, const Place& second) const;
  /// Empty if no orientation is known.
  [[nodiscard]] std::string describe() const;

  std::array<std::optional<Spread>, Layout::kOrientations> spreads;
};

/// The distances between surely placed mates, in which earlier pairs count for less and less.
class InsertCounts {
 public:
  void add(Layout layout);
  void add_faded(const InsertCounts& earlier, double share);

  [[nodiscard]] InsertModel model() const;

 private:
  std::array<std::vector<float>, Layout::kOrientations> counts_;
};

}  // namespace tseed::app
