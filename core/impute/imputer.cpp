#include "core/impute/imputer.hpp"

#include <map>
#include <numeric>

#include "core/impute/ploidy_check.hpp"
#include "core/impute/sequence_report.hpp"

namespace tseed {
namespace {

std::vector<ReferenceRegion> regions_in_order(const Index& index, std::vector<ReferenceRegion> regions) {
  if (regions.empty()) {
    for (u32 sequence = 0; sequence < index.parameters.reference_sequences; ++sequence)
      regions.push_back({sequence, {0, std::numeric_limits<i64>::max()}});
  }
  std::ranges::sort(regions, {},
                    [](const ReferenceRegion& region) { return std::pair{region.sequence, region.bases.begin}; });
  std::vector<ReferenceRegion> joined;
  for (ReferenceRegion region : regions) {
    region.bases.end = std::min(region.bases.end, static_cast<i64>(index.catalog.sequence_length(region.sequence)));
    if (region.bases.length() <= 0) continue;
    if (joined.empty() || joined.back().sequence != region.sequence || joined.back().bases.end < region.bases.begin)
      joined.push_back(region);
    joined.back().bases = joined.back().bases.hull(region.bases);
  }
  return joined;
}

/// One range for each fragment that the region meets.
std::vector<Range> bins_of(const Catalog& catalog, const Panel& panel, ReferenceRegion region) {
  std::vector<Range> bins;
  catalog.for_each_part(region.sequence, region.bases.begin, region.bases.length(),
                        [&](const Catalog::Fragment&, u64 start, u64, u64 length) {
                          bins.push_back({panel.bin_from(static_cast<i64>(start)),
                                          panel.bin_from(static_cast<i64>(start + length) - 1) + 1});
                        });
  return bins;
}

double independence_of(const ReadTotals& totals) {
  constexpr double kShortRead = 300;
  return std::min(1.0,
                  kShortRead * static_cast<double>(totals.matched_reads) / static_cast<double>(totals.matched_bases));
}

std::string percent(double share) { return std::to_string(std::lround(100 * share)) + "%"; }

class Imputer {
 public:
  Imputer(const TextReader& text, const Panel& panel, const ImputeOptions& options, const Workers& workers)
      : text_(text), catalog_(text.index.catalog), panel_(panel), workers_(workers), bin_ploidies_(panel.bin_count()) {
    result_.ploidies.assign(text.index.parameters.reference_sequences, static_cast<u8>(options.ploidy));
    for (const u32 sequence : options.haploid_sequences) result_.ploidies[sequence] = 1;
    for (const ReferenceRegion& whole : regions_in_order(text.index, {})) {
      for (const Range bins : bins_of(catalog_, panel, whole))
        std::fill(bin_ploidies_.begin() + bins.begin, bin_ploidies_.begin() + bins.end,
                  result_.ploidies[whole.sequence]);
    }
    result_.regions = regions_in_order(text.index, options.regions);
    ploidy_ = options.ploidy;
  }

  Imputation run(const MarkerCounter& counted) {
    const ReadTotals& totals = counted.totals();
    if (totals.bases == 0) throw Error(Fault::kData, "there are no reads");
    const DepthProfile depths(panel_, counted.counts(), bin_ploidies_, workers_);
    if (depths.usual() == 0) {
      throw Error(Fault::kData, "the reads cover none of the reference, and " + std::to_string(totals.matched_reads) +
                                    " of " + std::to_string(totals.reads) +
                                    " match the index at all; they may be of another species");
    }
    result_.depth = depths.usual() * ploidy_ * static_cast<double>(totals.matched_bases) /
                    static_cast<double>(totals.matched_kmers);
    const SampleEvidence sample{panel_, counted.counts(), bin_ploidies_, depths, independence_of(totals)};
    std::vector<Range> wanted;
    for (const ReferenceRegion& region : result_.regions)
      std::ranges::copy(bins_of(catalog_, panel_, region), std::back_inserter(wanted));
    const SampleMosaics mosaics(sample, wanted, workers_);
    for (std::span<const SampleMosaics::Window> rest = mosaics.windows(); !rest.empty();) {
      const u32 sequence = sequence_of(rest[0]);
      const auto end = std::ranges::find_if(
          rest, [&](const SampleMosaics::Window& window) { return sequence_of(window) != sequence; });
      add_sequence(sample, mosaics.choices(), sequence, {rest.begin(), end});
      rest = {end, rest.end()};
    }
    rank_genomes(mosaics.windows());
    warn(totals);
    return std::move(result_);
  }

 private:
  [[nodiscard]] u32 sequence_of(const SampleMosaics::Window& window) const {
    return catalog_.place({static_cast<u64>(panel_.bins[window.bins.begin].start)}, 1).sequence;
  }

  void add_sequence(const SampleEvidence& sample, std::span<const BinChoice> choices, u32 sequence,
                    std::span<const SampleMosaics::Window> windows) {
    const auto regions = std::ranges::equal_range(result_.regions, sequence, {}, &ReferenceRegion::sequence);
    SequenceReport report =
        report_sequence(text_, sample, choices, windows, {regions.begin(), regions.end()}, workers_);
    std::ranges::move(report.variants, std::back_inserter(result_.variants));
    std::ranges::copy(report.blocks, std::back_inserter(result_.blocks));
    known_bins_ += report.known_bins;
    misfit_ += report.misfit;
    if (contradicts_ploidy(sample, windows)) contradicted_[result_.ploidies[sequence] - 1].push_back(sequence);
  }

  void rank_genomes(std::span<const SampleMosaics::Window> windows) {
    std::map<u32, double> bases;
    double total = 0;
    for (const SampleMosaics::Window& window : windows) {
      for (const auto& [track, some] : window.found.followed) {
        bases[panel_.tracks[track].genome] += some;
        total += some;
      }
    }
    for (const auto& [genome, some] : bases) result_.closest.emplace_back(genome, some / total);
    std::ranges::sort(result_.closest, {}, [](const auto& entry) { return std::pair{-entry.second, entry.first}; });
  }

  [[nodiscard]] std::string names_of(std::span<const u32> sequences) const {
    constexpr u64 kMostNamed = 5;
    std::string names;
    for (const u32 sequence : sequences.first(std::min(sequences.size(), kMostNamed)))
      names.append(names.empty() ? "" : ", ").append(catalog_.sequence_name(sequence));
    return names + (sequences.size() > kMostNamed ? " and more" : "");
  }

  void warn(const ReadTotals& totals) {
    // A sample of the panel's own species has a few per cent.
    constexpr double kMostMisfit = 0.15;
    std::vector<std::string>& warnings = result_.warnings;
    const double matched = static_cast<double>(totals.matched_kmers) / static_cast<double>(totals.bases);
    if (known_bins_ == 0) warnings.emplace_back("no reads lie in the regions that were asked for");
    if (matched < 0.1) {
      warnings.push_back(
          "the index has only " + percent(matched) +
          " of the reads' 31-mers; unless it holds only part of their genome, they are noisy or of another species");
    }
    if (misfit_ > kMostMisfit * known_bins_)
      warnings.push_back("the reads contradict " + percent(misfit_ / known_bins_) +
                         " of the markers; no mosaic of the index's haplotypes fits them well");
    if (!contradicted_[0].empty())
      warnings.push_back("the reads are heterozygous on " + names_of(contradicted_[0]) +
                         ", although the ploidy is 1; the sample may be diploid or mixed");
    if (!contradicted_[1].empty())
      warnings.push_back("the reads are homozygous throughout " + names_of(contradicted_[1]) +
                         ", although the ploidy is 2; the sample may be haploid there");
  }

  const TextReader& text_;
  const Catalog& catalog_;
  const Panel& panel_;
  const Workers& workers_;
  u32 ploidy_ = 0;
  std::vector<u8> bin_ploidies_;
  Imputation result_;
  double known_bins_ = 0;
  double misfit_ = 0;
  /// The sequences whose ploidy the reads contradict, for each ploidy.
  std::array<std::vector<u32>, 2> contradicted_;
};

}  // namespace

Imputation impute(const TextReader& text, const Panel& panel, const MarkerCounter& counted,
                  const ImputeOptions& options, const Workers& workers) {
  return Imputer(text, panel, options, workers).run(counted);
}

}  // namespace tseed
