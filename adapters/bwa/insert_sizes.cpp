#include "adapters/bwa/insert_sizes.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

namespace tseed::app {
namespace {

constexpr std::int64_t kLongestInsert = 10000;

InsertModel::Spread spread_of(const std::vector<float>& counts, double total) {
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
  return {mean, deviation, std::llround(std::min(lower - 3 * range, mean - 4 * deviation)),
          std::llround(std::max(upper + 3 * range, mean + 4 * deviation))};
}

}  // namespace

std::optional<Layout> Layout::of(const Place& first, const Place& second) {
  if (first.sequence != second.sequence) return std::nullopt;
  const std::int64_t ahead = (second.five_prime() - first.five_prime()) * (first.reverse != 0 ? -1 : 1);
  return Layout{(first.reverse == second.reverse ? 0 : 1) ^ (ahead > 0 ? 0 : 3), std::abs(ahead)};
}

InsertModel::InsertModel(const GivenInsertSize& given) {
  spreads[1] = {given.mean, std::max(given.deviation, 1.0), given.shortest, given.longest};
}

std::optional<double> InsertModel::penalty(const Place& first, const Place& second) const {
  const std::optional<Layout> layout = Layout::of(first, second);
  if (!layout) return std::nullopt;
  const std::optional<Spread>& spread = spreads[layout->orientation];
  if (!spread || layout->distance < spread->shortest || layout->distance > spread->longest) return std::nullopt;
  const double deviations =
      std::min(std::abs(static_cast<double>(layout->distance) - spread->mean) / spread->deviation, 6.0);
  // A point of score is a factor of 4 in likelihood.
  return -std::log2(std::erfc(deviations / std::numbers::sqrt2)) / 2;
}

std::string InsertModel::describe() const {
  std::string text;
  for (int orientation = 0; orientation < Layout::kOrientations; ++orientation) {
    const std::optional<Spread>& spread = spreads[orientation];
    if (!spread) continue;
    text += std::string(text.empty() ? "the insert size is " : "; ") + std::to_string(std::llround(spread->mean)) +
            " +- " + std::to_string(std::llround(spread->deviation)) + " for " + Layout::kNames[orientation] +
            " pairs, which are proper from " + std::to_string(std::max<std::int64_t>(spread->shortest, 1)) + " to " +
            std::to_string(spread->longest);
  }
  return text;
}

void InsertCounts::add(Layout layout) {
  if (layout.distance > kLongestInsert) return;
  std::vector<float>& counts = counts_[layout.orientation];
  if (std::ssize(counts) <= layout.distance) counts.resize(layout.distance + 1);
  ++counts[layout.distance];
}

void InsertCounts::add_faded(const InsertCounts& earlier, double share) {
  constexpr float kNegligible = 1e-3F;
  for (int orientation = 0; orientation < Layout::kOrientations; ++orientation) {
    const std::vector<float>& old = earlier.counts_[orientation];
    std::vector<float>& counts = counts_[orientation];
    counts.resize(std::max(counts.size(), old.size()));
    for (std::size_t i = 0; i < old.size(); ++i)
      counts[i] += old[i] > kNegligible ? old[i] * static_cast<float>(share) : 0;
    while (!counts.empty() && counts.back() == 0) counts.pop_back();
  }
}

InsertModel InsertCounts::model() const {
  constexpr double kFewestPairs = 10;
  constexpr double kLeastShare = 0.05;
  std::array<double, Layout::kOrientations> totals{};
  for (int i = 0; i < Layout::kOrientations; ++i)
    totals[i] = std::accumulate(counts_[i].begin(), counts_[i].end(), 0.0);
  const double enough = std::max(kFewestPairs, kLeastShare * *std::max_element(totals.begin(), totals.end()));
  InsertModel model;
  for (int i = 0; i < Layout::kOrientations; ++i) {
    if (totals[i] >= enough) model.spreads[i] = spread_of(counts_[i], totals[i]);
  }
  return model;
}

}  // namespace tseed::app
