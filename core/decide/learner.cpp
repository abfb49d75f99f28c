#include "core/decide/learner.hpp"

#include <numeric>

namespace tseed {
namespace {

/// As in bwa, mates that lie further apart are not learnt from.
constexpr i64 kLongestInsert = 10000;

InsertSize spread_of(const std::vector<float>& counts, double total) {
  const auto quantile = [&](double share) {
    std::size_t distance = 0;
    for (double seen = counts[0]; seen <= share * total && distance + 1 < counts.size();) seen += counts[++distance];
    return static_cast<double>(distance);
  };
  const double lower = quantile(0.25);
  const double upper = quantile(0.75);
  const double range = upper - lower;
  double weight = 0;
  double sum = 0;
  double squares = 0;
  const auto end = std::min(static_cast<std::size_t>(upper + 2 * range) + 1, counts.size());
  for (auto i = static_cast<std::size_t>(std::max(lower - 2 * range, 0.0)); i < end; ++i) {
    const auto distance = static_cast<double>(i);
    weight += counts[i];
    sum += counts[i] * distance;
    squares += counts[i] * distance * distance;
  }
  const double mean = sum / weight;
  // Amplicons all have one length, which an indel still changes.
  const double deviation = std::sqrt(std::max(squares / weight - mean * mean, 4.0));
  return {mean, deviation, total,
          static_cast<u32>(std::lround(std::max(std::min(lower - 3 * range, mean - 4 * deviation), 0.0))),
          static_cast<u32>(std::lround(std::max(upper + 3 * range, mean + 4 * deviation)))};
}

}  // namespace

void Observations::clear() {
  layouts.clear();
  bases = good_differences = 0;
}

void Observations::add(std::span<const Inquiry> reads) {
  u64 placed = 0;
  for (const auto& [query, found] : reads) {
    if (found.all.size() != 1) continue;
    ++placed;
    bases += found.all[0].read().length();
    good_differences += count_good_differences(query.costs(), found.path_of(found.all[0]));
  }
  if (placed < 2) return;
  const auto end_of = [](const Inquiry& read) { return FivePrimeEnd(read.query, read.found.all[0]); };
  if (const auto layout = Layout::of(end_of(reads[0]), end_of(reads[1]))) layouts.push_back(*layout);
}

void Learner::add(const Observations& seen, double kept_share) {
  bases_ = kept_share * bases_ + static_cast<double>(seen.bases);
  good_differences_ = kept_share * good_differences_ + static_cast<double>(seen.good_differences);
  if (seen.layouts.empty()) return;
  constexpr float kNegligible = 1e-3F;
  for (std::vector<float>& counts : counts_) {
    for (float& count : counts) count = count > kNegligible ? count * static_cast<float>(kept_share) : 0;
    while (!counts.empty() && counts.back() == 0) counts.pop_back();
  }
  for (const Layout& layout : seen.layouts) {
    if (layout.distance > kLongestInsert) continue;
    std::vector<float>& counts = counts_[layout.orientation];
    if (std::ssize(counts) <= layout.distance) counts.resize(layout.distance + 1);
    ++counts[layout.distance];
  }
}

InsertModel Learner::insert_model() const {
  constexpr double kFewestPairs = 10;
  constexpr double kLeastShare = 0.05;
  std::array<double, Layout::kOrientations> totals{};
  for (int i = 0; i < Layout::kOrientations; ++i)
    totals[i] = std::accumulate(counts_[i].begin(), counts_[i].end(), 0.0);
  const double most = *std::max_element(totals.begin(), totals.end());
  if (most < kFewestPairs) return InsertModel::assumed();
  InsertModel model;
  for (int i = 0; i < Layout::kOrientations; ++i) {
    if (totals[i] >= std::max(kFewestPairs, kLeastShare * most)) model.sizes[i] = spread_of(counts_[i], totals[i]);
  }
  return model;
}

SampleRates Learner::sample_rates() const {
  // The default counts as much as this many bases, so that a few reads cannot pass for the whole sample.
  constexpr double kAssumedBases = 20000;
  return {(good_differences_ + kAssumedBases * SampleRates().divergence) / (bases_ + kAssumedBases)};
}

}  // namespace tseed
