#include "core/impute/bin_evidence.hpp"

#include <map>
#include <numeric>

namespace tseed {
namespace {

/// Tandem duplications such as those of C4, RHD and SMN lie within this, and are mostly inherited whole.
constexpr i64 kFurthestLinked = 300'000;
/// Higher counts cannot be told apart.
constexpr u32 kMostCounted = 60;

void add_copies(u8& copies, u32 more) { copies = static_cast<u8>(std::min(copies + more, kMostCounted)); }

}  // namespace

BinEvidence::BinEvidence(const SampleEvidence& sample, u32 bin, u32 ploidy)
    : sample_(&sample),
      bin_(bin),
      model_(sample.model_at(bin, ploidy)),
      alleles_of_rows_(sample.panel.alleles_of(bin).size()) {
  std::iota(alleles_of_rows_.begin(), alleles_of_rows_.end(), 0);
  placed_.reset();
  std::vector<u32> numbers;
  for (const BinAllele& allele : sample.panel.alleles_of(bin)) {
    if (model_.depth > 0) {
      sample.panel.for_each_marker(
          allele, [&](i64 offset, u32 marker) { placed_.items.push_back({offset, numbers.emplace_back(marker)}); });
    }
    placed_.end_list();
  }
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  for (const u32 number : numbers) markers_.push_back({number});
  for (PlacedMarker& placed : placed_.items)
    placed.marker = std::ranges::lower_bound(numbers, placed.marker) - numbers.begin();
  copies_.resize(row_count() * markers_.size());
  for (u32 row = 0; row < row_count(); ++row) {
    for (const PlacedMarker& placed : placed_[row]) add_copies(copies_[row * markers_.size() + placed.marker], 1);
    for (u64 marker = 0; marker < markers_.size(); ++marker)
      markers_[marker].varies |= copies(row, marker) != copies(0, marker);
  }
  weigh_by_crowding();
}

/// Markers that overlap tell the same thing, so each counts for its share.
void BinEvidence::weigh_by_crowding() {
  std::vector<double> crowding(markers_.size());
  std::vector<double> uses(markers_.size());
  std::vector<PlacedMarker> varying;
  for (u32 allele = 0; allele < row_count(); ++allele) {
    varying.clear();
    std::ranges::copy_if(placed_[allele], std::back_inserter(varying),
                         [&](PlacedMarker one) { return markers_[one.marker].varies; });
    for (u64 i = 0; i < varying.size(); ++i) {
      ++uses[varying[i].marker];
      for (u64 j = i + 1; j < varying.size() && varying[j].offset - varying[i].offset < kMarkerLength; ++j) {
        const double overlap = 1 - static_cast<double>(varying[j].offset - varying[i].offset) / kMarkerLength;
        crowding[varying[i].marker] += overlap;
        crowding[varying[j].marker] += overlap;
      }
    }
  }
  for (u64 marker = 0; marker < markers_.size(); ++marker)
    markers_[marker].weight = 1 / (1 + crowding[marker] / std::max(uses[marker], 1.0));
}

template <class Visit>
void BinEvidence::for_each_paralog(const Marker& marker, Visit visit) const {
  const Panel& panel = sample_->panel;
  if (panel.markers[marker.number].is_shared == 0) return;
  std::vector<u8> copies;
  for (std::span<const MarkerSite> sites = panel.sites_of(marker.number); !sites.empty();) {
    const u32 other = sites[0].bin;
    copies.assign(panel.alleles_of(other).size(), 0);
    for (; !sites.empty() && sites[0].bin == other; sites = sites.subspan(1)) add_copies(copies[sites[0].allele], 1);
    if (other != bin_ && sample_->depths.at(other) > 0) visit(other, std::span<const u8>(copies));
  }
}

void BinEvidence::add_usual_copies(Marker& marker, u32 other, std::span<const u8> copies) const {
  const std::span<const BinAllele> alleles = sample_->panel.alleles_of(other);
  std::vector<double> of_one(std::ranges::max(copies) + 1);
  for (u64 allele = 0; allele < alleles.size(); ++allele) of_one[copies[allele]] += alleles[allele].carriers;
  const double tracks = std::reduce(of_one.begin(), of_one.end());
  for (u32 side = 0; side < sample_->ploidies[other] * model_.ploidy / sample_->ploidies[bin_]; ++side) {
    std::vector<double> sums(std::min<u64>(marker.elsewhere.size() + of_one.size() - 1, kMostCounted));
    for (u64 before = 0; before < marker.elsewhere.size(); ++before) {
      for (u64 more = 0; more < of_one.size(); ++more)
        sums[std::min(before + more, sums.size() - 1)] += marker.elsewhere[before] * of_one[more] / tracks;
    }
    marker.elsewhere = std::move(sums);
  }
}

BinEvidence::BinEvidence(const SampleEvidence& sample, u32 bin, u32 ploidy, std::span<const u32> tracks)
    : BinEvidence(sample, bin, ploidy) {
  const Panel& panel = sample.panel;
  const Track& fragment = panel.tracks[tracks[0]];
  std::vector<u8> linked_copies;
  for (u64 number = 0; number < markers_.size(); ++number) {
    Marker& marker = markers_[number];
    if (!marker.varies) continue;
    u32 linked_bins = 1;
    for_each_paralog(marker, [&](u32 other, std::span<const u8> copies) {
      has_paralogs_ = true;
      const bool is_linked =
          fragment.has(other) && std::abs(panel.bins[other].start - panel.bins[bin].start) <= kFurthestLinked;
      if (!is_linked || std::ranges::count(copies, copies[0]) == std::ssize(copies))
        return add_usual_copies(marker, other, copies);
      ++linked_bins;
      linked_copies.resize(tracks.size() * markers_.size());
      for (u64 rank = 0; rank < tracks.size(); ++rank) {
        const Track& track = panel.tracks[tracks[rank]];
        add_copies(linked_copies[rank * markers_.size() + number],
                   copies[track.has(other) ? panel.allele_at(track, other) : 0]);
      }
    });
    // Each of them will count it too.
    marker.weight /= linked_bins;
  }
  if (!linked_copies.empty()) link_rows(tracks, linked_copies);
  tabulate();
}

void BinEvidence::link_rows(std::span<const u32> tracks, const std::vector<u8>& linked_copies) {
  const std::vector<u8> of_alleles = std::exchange(copies_, {});
  std::map<std::pair<u32, std::vector<u8>>, u32> rows;
  alleles_of_rows_.clear();
  rows_of_tracks_.resize(tracks.size());
  for (u64 rank = 0; rank < tracks.size(); ++rank) {
    const Track& track = sample_->panel.tracks[tracks[rank]];
    if (!track.has(bin_)) continue;
    const u32 allele = sample_->panel.allele_at(track, bin_);
    std::vector<u8> own(&of_alleles[allele * markers_.size()], &of_alleles[allele * markers_.size()] + markers_.size());
    for (u64 marker = 0; marker < own.size(); ++marker)
      add_copies(own[marker], linked_copies[rank * own.size() + marker]);
    const auto [entry, is_new] = rows.try_emplace({allele, own}, row_count());
    rows_of_tracks_[rank] = entry->second;
    if (!is_new) continue;
    alleles_of_rows_.push_back(allele);
    copies_.insert(copies_.end(), own.begin(), own.end());
  }
}

BinEvidence::BinEvidence(const SampleEvidence& sample, u32 bin, std::span<const BinChoice> choices)
    : BinEvidence(sample, bin, sample.ploidies[bin]) {
  for (Marker& marker : markers_) {
    for_each_paralog(marker, [&](u32 other, std::span<const u8> copies) {
      has_paralogs_ |= marker.varies;
      if (!choices[other].is_known) return add_usual_copies(marker, other, copies);
      for (u32 side = 0; side < sample.ploidies[other]; ++side)
        marker.elsewhere.insert(marker.elsewhere.begin(), copies[choices[other].alleles[side]], 0);
    });
  }
  tabulate();
}

void BinEvidence::tabulate() {
  log_likelihoods_.reset();
  std::vector<double> of_total;
  for (u32 number = 0; number < markers_.size(); ++number) {
    const Marker& marker = markers_[number];
    if (!marker.varies) continue;
    u32 most = 0;
    for (u32 row = 0; row < row_count(); ++row) most = std::max(most, model_.ploidy * copies(row, number));
    const u32 count = sample_->counts[marker.number];
    of_total.resize(most + marker.elsewhere.size());
    for (u64 total = 0; total < of_total.size(); ++total)
      of_total[total] =
          model_.exact(count, total) + model_.otherwise(count, total, sample_->panel.markers[marker.number]);
    for (u32 here = 0; here <= most; ++here) {
      const double likelihood =
          std::transform_reduce(marker.elsewhere.begin(), marker.elsewhere.end(), &of_total[here], 0.0);
      log_likelihoods_.items.push_back(static_cast<float>(marker.weight * std::log(likelihood)));
    }
    log_likelihoods_.end_list();
    varying_.push_back(number);
  }
}

double BinEvidence::log_likelihood(u32 first, u32 second) const {
  double sum = 0;
  for (u64 i = 0; i < varying_.size(); ++i)
    sum += log_likelihoods_[i][copies(first, varying_[i]) + copies(second, varying_[i])];
  return sum;
}

double BinEvidence::misfit(u32 first, u32 second, Range bases) const {
  double sum = 0;
  double overlapping = 0;
  const std::span<const PlacedMarker> all = placed_[allele_of(first)];
  const auto overlaps = [&](PlacedMarker placed) {
    return placed.offset < bases.end && placed.offset + kMarkerLength > bases.begin;
  };
  const bool has_own = std::ranges::any_of(all, overlaps);
  for (const PlacedMarker& placed : all) {
    if (has_own && !overlaps(placed)) continue;
    const Marker& marker = markers_[placed.marker];
    const u32 count = sample_->counts[marker.number];
    const u64 here = copies(first, placed.marker) + copies(second, placed.marker);
    double exact = 0;
    double otherwise = 0;
    for (u64 more = 0; more < marker.elsewhere.size(); ++more) {
      if (marker.elsewhere[more] == 0) continue;
      exact += marker.elsewhere[more] * model_.exact(count, here + more);
      otherwise += marker.elsewhere[more] * model_.otherwise(count, here + more, sample_->panel.markers[marker.number]);
    }
    sum += otherwise / (exact + otherwise);
    ++overlapping;
  }
  return sum / std::max(overlapping, 1.0);
}

}  // namespace tseed
