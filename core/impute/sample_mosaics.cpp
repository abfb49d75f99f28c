#include "core/impute/sample_mosaics.hpp"

#include "core/impute/bin_judge.hpp"

namespace tseed {
namespace {

constexpr i64 kWindowBins = 512;
/// A mosaic seldom follows one track for longer.
constexpr i64 kMarginBins = 128;

}  // namespace

SampleMosaics::SampleMosaics(const SampleEvidence& sample, std::span<const Range> wanted, const Workers& workers)
    : sample_(sample), panel_(sample.panel), choices_(panel_.bin_count()) {
  for (const Range bins : wanted) cut_windows(bins);
  std::vector<MosaicFinder> finders(workers.threads(), MosaicFinder(sample));
  workers.run_numbered("finding the mosaics", windows_.size(), [&](u64 number, u32 thread) {
    Window& window = windows_[number];
    bool has_reads = false;
    for (i64 bin = window.bins.begin; bin < window.bins.end; ++bin) has_reads |= sample.depths.at(bin) > 0;
    if (has_reads) window.found = finders[thread].find(window.whole, window.bins, sample.ploidies[window.bins.begin]);
  });
  for (Window& window : windows_) join(window);
  // Forgetting one mosaic's may break the other's.
  for (bool has_changed = true; has_changed;) has_changed = forget_broken_variants(0) || forget_broken_variants(1);
  explain_paralogs(workers);
  workers.run(nullptr, windows_.size(), [&](u64 number) { name_carriers(windows_[number]); });
}

/// A window ends where no variant crosses, if there is such a place nearby.
void SampleMosaics::cut_windows(Range bins) {
  const auto is_crossed = [&](i64 bin) {
    return std::ranges::any_of(panel_.alleles_of(bin),
                               [](const BinAllele& allele) { return allele.starts_inside != 0; });
  };
  for (i64 begin = std::max(bins.begin, windows_.empty() ? 0 : windows_.back().bins.end); begin < bins.end;
       begin = windows_.back().bins.end) {
    const Track& reference = panel_.tracks[panel_.fragment_tracks[panel_.fragment_of(begin)]];
    const Range fragment{reference.first_bin, reference.end_bin};
    const i64 earliest = std::max(begin - kWindowBins, windows_.empty() ? 0 : windows_.back().bins.end);
    while (begin > earliest && is_crossed(begin)) --begin;
    i64 end = std::min({begin + kWindowBins, bins.end, fragment.end});
    for (const i64 latest = std::min(end + kWindowBins, fragment.end); end < latest && is_crossed(end);) ++end;
    windows_.push_back({{begin, end}, fragment.intersection({begin - kMarginBins, end + kMarginBins}), {}});
  }
}

/// Its two mosaics are swapped if they then agree better with the last window's, in the margin that they share.
void SampleMosaics::join(Window& window) {
  const std::vector<BinChoice> found = std::move(window.found.choices);
  if (found.empty()) return;
  double agreement = 0;
  for (i64 bin = window.whole.begin; bin < window.bins.begin; ++bin) {
    const std::array<u16, 2> own = found[bin - window.whole.begin].alleles;
    const std::array<u16, 2> last = choices_[bin].alleles;
    const int straight =
        int{own[0] == last[0]} + int{own[1] == last[1]} - int{own[0] == last[1]} - int{own[1] == last[0]};
    agreement += straight / static_cast<double>(window.bins.begin - bin);
  }
  for (i64 bin = window.bins.begin; bin < window.bins.end; ++bin) {
    BinChoice& choice = choices_[bin] = found[bin - window.whole.begin];
    if (agreement >= 0) continue;
    std::ranges::reverse(choice.alleles);
    std::ranges::reverse(choice.tracks);
  }
}

/// Part of a variant is no variant of the panel. A mosaic has one only where the reads fit nothing, or end.
bool SampleMosaics::forget_broken_variants(u32 side) {
  bool has_changed = false;
  const auto allele_at = [&](u32 bin) { return panel_.alleles_of(bin)[choices_[bin].alleles[side]]; };
  for (u32 first = 0, last = 0; first < choices_.size(); first = ++last) {
    bool is_whole = allele_at(first).starts_inside == 0;
    for (; allele_at(last).ends_inside != 0; ++last) {
      const Track& track = panel_.tracks[choices_[last].tracks[side]];
      if (!choices_[last + 1].is_known || panel_.allele_at(track, last + 1) != choices_[last + 1].alleles[side]) {
        is_whole = false;
        break;
      }
    }
    if (is_whole) continue;
    std::fill(&choices_[first], &choices_[last] + 1, BinChoice{});
    has_changed = true;
  }
  return has_changed;
}

void SampleMosaics::explain_paralogs(const Workers& workers) {
  std::vector<bool> has_paralogs(choices_.size());
  for (const MarkerSite& site : panel_.sites) has_paralogs[site.bin] = true;
  constexpr u64 kRounds = 2;
  for (u64 round = 0; round < kRounds; ++round) {
    for (const Window& window : windows_) {
      workers.report("explaining paralogs", round * choices_.size() + window.bins.begin, kRounds * choices_.size());
      for (auto bin = static_cast<u32>(window.bins.begin); bin < window.bins.end; ++bin) {
        if (has_paralogs[bin] && choices_[bin].is_known && panel_.alleles_of(bin).size() > 1)
          reconsider_bin(sample_, bin, choices_);
      }
    }
  }
}

/// Where a mosaic has another allele than its track, it follows for that bin a track that has it.
void SampleMosaics::name_carriers(const Window& window) {
  const std::vector<u32> tracks = panel_.tracks_in(window.bins);
  for (auto bin = static_cast<u32>(window.bins.begin); bin < window.bins.end; ++bin) {
    BinChoice& choice = choices_[bin];
    for (u32 side = 0; choice.is_known && side < 2; ++side) {
      const auto has_allele = [&](u32 track) {
        return panel_.tracks[track].has(bin) && panel_.allele_at(panel_.tracks[track], bin) == choice.alleles[side];
      };
      if (!has_allele(choice.tracks[side])) choice.tracks[side] = *std::ranges::find_if(tracks, has_allele);
    }
  }
}

}  // namespace tseed
