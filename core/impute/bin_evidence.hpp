#pragma once

#include "core/impute/count_model.hpp"
#include "core/impute/depth_profile.hpp"
#include "core/support/lists.hpp"

namespace tseed {

/// What a sample has in one bin. A haploid one has only the first of each pair.
struct BinChoice {
  std::array<u16, 2> alleles{};
  std::array<u32, 2> tracks{};
  /// If not, no reads lie there or it was not asked for, and the alleles are the reference's.
  bool is_known = false;
};

/// All that the reads tell.
struct SampleEvidence {
  const Panel& panel;
  std::span<const u32> counts;
  std::span<const u8> ploidies;
  const DepthProfile& depths;
  /// Near 1 for short reads. The markers that a long read spans rise and fall together, and this is less.
  double independence;

  [[nodiscard]] CountModel model_at(u32 bin, u32 ploidy) const {
    constexpr double kDispersion = 40;
    return {depths.at(bin) * ploidies[bin] / ploidy, ploidy, kDispersion * std::sqrt(independence)};
  }
  /// The chance that no read shows one copy of a stretch, beyond what the markers' own counts allow for.
  [[nodiscard]] double dropout_at(u32 bin) const {
    return (1 - independence) * std::exp(-std::min(depths.at(bin), depths.usual()));
  }
};

/// The likelihood of a bin's counts. A row is what one haplotype adds to them. Most often that is just its allele.
class BinEvidence {
 public:
  static constexpr u32 kNoRow = ~u32{0};

  /// Before anything is chosen. A mosaic is taken to follow the same track in a paralog nearby, so a row is what a
  /// track has in all of those. Paralogs further away have what the panel's haplotypes usually have.
  BinEvidence(const SampleEvidence& sample, u32 bin, u32 ploidy, std::span<const u32> tracks);
  /// Given the choices for all other bins.
  BinEvidence(const SampleEvidence& sample, u32 bin, std::span<const BinChoice> choices);

  [[nodiscard]] bool rows_are_alleles() const { return rows_of_tracks_.empty(); }
  [[nodiscard]] bool has_paralogs() const { return has_paralogs_; }
  [[nodiscard]] u32 row_count() const { return static_cast<u32>(alleles_of_rows_.size()); }
  [[nodiscard]] u32 allele_of(u32 row) const { return alleles_of_rows_[row]; }
  /// Of the track with this rank among those given, which has that allele.
  [[nodiscard]] u32 row_of(u64 rank, u32 allele) const { return rows_are_alleles() ? allele : rows_of_tracks_[rank]; }

  /// `second` is kNoRow for a haploid bin.
  [[nodiscard]] double log_likelihood(u32 first, u32 second) const;
  /// The chance that the sample differs from those rows, as the mean over the markers that overlap some of the first's
  /// allele. If none does, or no bases are given, all of that allele's count. 0 if it has none.
  [[nodiscard]] double misfit(u32 first, u32 second, Range bases = {}) const;

 private:
  struct Marker {
    u32 number;
    double weight = 1;
    bool varies = false;
    /// The chance of each number of copies in the bins that the rows do not cover.
    std::vector<double> elsewhere{1};
  };

  BinEvidence(const SampleEvidence& sample, u32 bin, u32 ploidy);
  void weigh_by_crowding();
  /// Calls visit(other bin, copies in each of its alleles) for each paralog that has reads.
  template <class Visit>
  void for_each_paralog(const Marker& marker, Visit visit) const;
  void add_usual_copies(Marker& marker, u32 other, std::span<const u8> copies) const;
  void link_rows(std::span<const u32> tracks, const std::vector<u8>& linked_copies);
  void tabulate();
  [[nodiscard]] u8 copies(u32 row, u64 marker) const {
    return row == kNoRow ? 0 : copies_[row * markers_.size() + marker];
  }

  const SampleEvidence* sample_;
  u32 bin_;
  CountModel model_;
  bool has_paralogs_ = false;
  std::vector<Marker> markers_;
  /// For each allele. Its markers are numbered as in `markers_`.
  Lists<PlacedMarker> placed_;
  std::vector<u32> alleles_of_rows_;
  std::vector<u32> rows_of_tracks_;
  std::vector<u8> copies_;
  /// For each marker that varies, and each sum of copies.
  std::vector<u32> varying_;
  Lists<float> log_likelihoods_;
};

}  // namespace tseed
