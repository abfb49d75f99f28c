#pragma once

#include <array>
#include <optional>

#include "core/extend/candidate.hpp"

namespace tseed {

/// Of the distance between the mates' 5' ends, in one orientation. No pair is proper if `longest` is 0.
struct InsertSize {
  double mean = 0;
  double deviation = 0;
  /// How many it was learnt from.
  double pairs = 0;
  u32 shortest = 0;
  u32 longest = 0;
};

/// Where a candidate's read would start, were it not clipped.
struct FivePrimeEnd {
  FivePrimeEnd(const Query& query, const Candidate& candidate)
      : strand(candidate.strand),
        offset(candidate.is_reverse() ? candidate.end.diagonal() + query.length : candidate.begin.diagonal()) {}

  [[nodiscard]] bool is_reverse() const { return strand % 2 != 0; }

  u32 strand;
  i64 offset;
};

/// How the second mate lies to the first.
struct Layout {
  /// FF has it ahead on the same strand, FR facing inwards, RF outwards, and RR behind.
  enum Orientation : int { kFF, kFR, kRF, kRR, kOrientations };

  /// Nothing if they are on different sequences, or start at one base on one strand, as a read and its copy do.
  static std::optional<Layout> of(FivePrimeEnd first, FivePrimeEnd second) {
    const i64 ahead = (second.offset - first.offset) * (first.is_reverse() ? -1 : 1);
    if (first.strand / 2 != second.strand / 2 || (first.strand == second.strand && ahead == 0)) return std::nullopt;
    return Layout{(first.strand == second.strand ? 0 : 1) ^ (ahead > 0 ? 0 : 3), std::abs(ahead)};
  }

  int orientation;
  /// Between their 5' ends.
  i64 distance;

  bool operator==(const Layout&) const = default;
};

/// BWA-MEM's model (Li, 2013): a normal distribution for each orientation that enough pairs have, and bounds on a
/// proper pair from its quartiles.
struct InsertModel {
  /// Some offsets of a strand, as Hit numbers those.
  struct Window {
    u32 strand;
    Range offsets;
  };

  /// For a library of which nothing is known yet.
  static InsertModel assumed();

  /// Of a proper pair, beside the likeliest, in decibels. Nothing for any other.
  [[nodiscard]] std::optional<float> weight_of(std::optional<Layout> layout) const {
    // Real libraries have longer tails than a normal distribution, and so does a sample's indel between the mates.
    constexpr double kTails = -30;
    constexpr double kDecibelsPerSquare = -2.1715;
    if (!layout) return std::nullopt;
    const InsertSize& size = sizes[layout->orientation];
    if (size.longest == 0 || layout->distance < size.shortest || layout->distance > size.longest) return std::nullopt;
    const double deviations = (static_cast<double>(layout->distance) - size.mean) / std::max(size.deviation, 1.0);
    return static_cast<float>(std::max(kDecibelsPerSquare * deviations * deviations, kTails));
  }

  /// Where a read of some length lies, if it makes a proper pair of this orientation with a mate that is known.
  [[nodiscard]] Window window(int orientation, FivePrimeEnd known, bool seeks_second, i64 length) const;

  /// Calls visit(window) for each orientation that a proper pair may have.
  template <class Visit>
  void for_each_window(FivePrimeEnd known, bool seeks_second, i64 length, Visit visit) const {
    for (int orientation = 0; orientation < Layout::kOrientations; ++orientation) {
      if (sizes[orientation].longest > 0) visit(window(orientation, known, seeks_second, length));
    }
  }

  std::array<InsertSize, Layout::kOrientations> sizes{};
};

}  // namespace tseed
