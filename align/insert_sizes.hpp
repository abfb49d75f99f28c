#pragma once

#include <array>
#include <optional>

#include "align/place.hpp"

namespace tseed::align {

// The model is BWA-MEM's (Li 2013): a normal distribution for each orientation that enough pairs have, and bounds on a
// proper pair from its quartiles.

/// How the second mate lies to the first.
struct Layout {
  static constexpr int kOrientations = 4;

  /// Nothing if they are on different sequences, or start at one base on one strand, as a read and its copy do.
  static std::optional<Layout> of(const tseed_chain& first, const tseed_chain& second);

  [[nodiscard]] static bool is_same_strand(int orientation) {
    return orientation == TSEED_PAIR_FF || orientation == TSEED_PAIR_RR;
  }
  /// Whether the second starts ahead of the first, as the first is read.
  [[nodiscard]] static bool is_ahead(int orientation) {
    return orientation == TSEED_PAIR_FF || orientation == TSEED_PAIR_FR;
  }

  int orientation;
  /// Between their 5' ends.
  i64 distance;

  bool operator==(const Layout&) const = default;
};

struct InsertModel {
  /// For a library of which nothing is known yet.
  static InsertModel assumed();

  [[nodiscard]] bool is_proper(const Layout& layout) const {
    const tseed_insert_size& size = sizes[layout.orientation];
    return size.longest > 0 && layout.distance >= size.shortest && layout.distance <= size.longest;
  }
  /// How likely a proper pair's distance is beside the likeliest, as a ratio.
  [[nodiscard]] double weight_of(const Layout& layout) const;

  std::array<tseed_insert_size, Layout::kOrientations> sizes{};
};

/// The distances between surely placed mates, in which earlier pairs count for less and less.
class InsertLearner {
 public:
  /// `kept_share` is what the earlier pairs then count for.
  void add_batch(std::span<const Layout> layouts, double kept_share);

  [[nodiscard]] InsertModel model() const;

 private:
  std::array<std::vector<float>, Layout::kOrientations> counts_;
};

}  // namespace tseed::align
