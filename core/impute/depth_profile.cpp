#include "core/impute/depth_profile.hpp"

#include <cmath>

namespace tseed {

DepthProfile::BinCount DepthProfile::count_bin(const Panel& panel, std::span<const u32> counts, u32 bin, u32 ploidy) {
  // About so many short reads fit in a bin, end to end.
  constexpr float kSeparateCounts = 2;
  BinCount count{.fewest = std::numeric_limits<float>::max()};
  std::vector<u32> markers;
  float tracks = 0;
  for (const BinAllele& allele : panel.alleles_of(bin)) {
    const u64 before = markers.size();
    panel.for_each_marker(allele, [&](i64 /*offset*/, u32 marker) {
      if (panel.markers[marker].is_shared == 0) markers.push_back(marker);
    });
    const auto copies = static_cast<float>(ploidy * (markers.size() - before));
    count.fewest = std::min(count.fewest, copies);
    count.most = std::max(count.most, copies);
    count.mean += copies * static_cast<float>(allele.carriers);
    tracks += static_cast<float>(allele.carriers);
  }
  count.mean /= tracks;
  count.weight = std::min(1.0F, kSeparateCounts * static_cast<float>(ploidy) / std::max(count.most, 1.0F));
  std::ranges::sort(markers);
  for (const u32 marker : std::span(markers.begin(), std::unique(markers.begin(), markers.end())))
    count.seen += static_cast<float>(counts[marker]);
  return count;
}

DepthProfile::DepthProfile(const Panel& panel, std::span<const u32> counts, std::span<const u8> ploidies,
                           const Workers& workers)
    : levels_(panel.bin_count()) {
  std::vector<BinCount> bins(panel.bin_count());
  workers.run_ranges("measuring the depth", bins.size(), 1 << 12, [&](u64 begin, u64 end) {
    for (u64 bin = begin; bin < end; ++bin) bins[bin] = count_bin(panel, counts, bin, ploidies[bin]);
  });
  // The depth around a typical read. Bins without reads do not lower it, however many they are.
  std::vector<std::pair<float, float>> depths;
  double total = 0;
  for (const BinCount& bin : bins) {
    if (bin.seen == 0) continue;
    depths.emplace_back(bin.seen / (bin.fewest > 0 ? bin.mean : bin.most), bin.seen * bin.weight);
    total += depths.back().second;
  }
  std::ranges::sort(depths);
  double below = 0;
  for (const auto& [depth, weight] : depths) {
    if (2 * below >= total) break;
    usual_ = depth;
    below += weight;
  }
  constexpr int kRounds = 3;
  for (int round = 0; round < kRounds && usual_ > 0; ++round) {
    choose_levels(bins);
    settle_usual_depth(bins);
  }
  if (usual_ > 0) choose_levels(bins);
}

/// Under a negative binomial, and for the copies that fit best. Terms that are the same for all levels are left out.
double DepthProfile::log_likelihood(const BinCount& count, u64 level) const {
  constexpr double kDispersion = 12;
  // Of the usual depth: reads with errors, and those from sequence that the index lacks.
  constexpr double kStrayShare = 0.01;
  const double depth = usual_ * kLevels[level];
  const double expected = std::clamp<double>(count.seen, depth * count.fewest, depth * count.most);
  const double mean = count.weight * (expected + kStrayShare * usual_ * std::max<double>(count.fewest, 1));
  return count.weight * count.seen * std::log(mean / (mean + kDispersion)) -
         kDispersion * std::log1p(mean / kDispersion);
}

void DepthProfile::choose_levels(std::span<const BinCount> counts) {
  const double change = std::log(1e-4);
  // Where the counts tell nothing, the usual level is the likeliest.
  const double unusual = std::log(0.99);
  std::array<double, kLevels.size()> scores{};
  // For each bin, the best level of the one before, and a bit for each level that does not come from that.
  std::vector<std::pair<u8, u16>> sources(counts.size());
  for (u64 bin = 0; bin < counts.size(); ++bin) {
    sources[bin].first = std::ranges::max_element(scores) - scores.begin();
    const double changed = scores[sources[bin].first] + change;
    for (u64 level = 0; level < kLevels.size(); ++level) {
      sources[bin].second |= scores[level] >= changed ? 1U << level : 0;
      scores[level] = std::max(scores[level], changed) + log_likelihood(counts[bin], level) +
                      (kLevels[level] == 1 || level == 0 ? 0 : unusual);
    }
  }
  u8 level = std::ranges::max_element(scores) - scores.begin();
  for (u64 bin = counts.size(); bin-- > 0;) {
    levels_[bin] = level;
    if ((sources[bin].second >> level & 1) == 0) level = sources[bin].first;
  }
}

void DepthProfile::settle_usual_depth(std::span<const BinCount> counts) {
  std::array<double, kLevels.size()> seen{};
  std::array<double, kLevels.size()> copies{};
  for (u64 bin = 0; bin < counts.size(); ++bin) {
    const BinCount& count = counts[bin];
    if (count.most == 0 || levels_[bin] == 0) continue;
    // A bin tells the less, the more its copies depend on the alleles.
    const double trust = count.weight * (1e-3 + std::pow(count.fewest / count.most, 2));
    seen[levels_[bin]] += trust * count.seen;
    copies[levels_[bin]] += trust * count.mean;
  }
  const u64 commonest = std::ranges::max_element(seen) - seen.begin();
  usual_ = seen[commonest] > 0 ? seen[commonest] / copies[commonest] : 0;
}

}  // namespace tseed
