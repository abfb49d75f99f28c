#include "core/impute/sequence_report.hpp"

#include "core/impute/bin_judge.hpp"
#include "core/impute/variant_speller.hpp"

namespace tseed {
namespace {

struct JudgedWindow {
  /// For each side. A variant that crosses from bin to bin comes in parts, of which all but the first go on.
  std::array<std::vector<std::pair<Change, bool>>, 2> changes;
  /// One for each bin.
  std::vector<MosaicBlock> blocks;
  double known_bins = 0;
  double misfit = 0;
};

class WindowJudge {
 public:
  WindowJudge(const TextReader& text, const SampleEvidence& sample, std::span<const BinChoice> choices)
      : text_(text), sample_(sample), panel_(sample.panel), choices_(choices) {}

  void judge(const SampleMosaics::Window& window, JudgedWindow& judged) const {
    judged = {};
    const i64 first = panel_.bins[window.bins.begin].start;
    const Place place = text_.index.catalog.place({static_cast<u64>(first)}, 1);
    for (auto bin = static_cast<u32>(window.bins.begin); bin < window.bins.end; ++bin) {
      const Range bases = panel_.bins[bin].bases() + (static_cast<i64>(place.offset) - first);
      MosaicBlock& block = judged.blocks.emplace_back(
          MosaicBlock{{place.sequence, bases}, {MosaicBlock::kNoGenome, MosaicBlock::kNoGenome}, 1});
      if (!choices_[bin].is_known) continue;
      const BinJudge judge(sample_, bin, choices_, window.genotypes_at(bin));
      block.error = judge.error();
      ++judged.known_bins;
      judged.misfit += judge.misfit();
      for (u32 side = 0; side < sample_.ploidies[bin]; ++side) {
        block.genomes[side] = panel_.tracks[choices_[bin].tracks[side]].genome;
        add_changes(judge, bin, side, bases.begin, judged.changes[side]);
      }
    }
  }

 private:
  void add_changes(const BinJudge& judge, u32 bin, u32 side, i64 offset,
                   std::vector<std::pair<Change, bool>>& changes) const {
    const BinAllele& allele = panel_.alleles_of(bin)[choices_[bin].alleles[side]];
    bool goes_on = allele.starts_inside != 0;
    for (const BinVariant& variant : panel_.variants_of(allele)) {
      std::vector<u8> codes;
      text_.append_inserted(variant, codes);
      spell_codes(codes);
      changes.push_back({{variant.removed + offset, {codes.begin(), codes.end()}, judge.error_of(variant, side)},
                         std::exchange(goes_on, false)});
    }
  }

  const TextReader& text_;
  const SampleEvidence& sample_;
  const Panel& panel_;
  std::span<const BinChoice> choices_;
};

/// Where the parts of a variant are not equally sure, the least sure counts.
void add_change(const Change& change, bool goes_on, std::vector<Change>& changes) {
  if (!goes_on) return changes.push_back(change);
  changes.back().removed.end = change.removed.end;
  changes.back().error = std::max(changes.back().error, change.error);
}

void add_block(const MosaicBlock& block, std::vector<MosaicBlock>& blocks) {
  if (blocks.empty() || blocks.back().genomes != block.genomes ||
      blocks.back().region.bases.end != block.region.bases.begin)
    return blocks.push_back(block);
  MosaicBlock& last = blocks.back();
  last.region.bases.end = block.region.bases.end;
  last.error += (block.error - last.error) * static_cast<double>(block.region.bases.length()) /
                static_cast<double>(last.region.bases.length());
}

}  // namespace

SequenceReport report_sequence(const TextReader& text, const SampleEvidence& sample, std::span<const BinChoice> choices,
                               std::span<const SampleMosaics::Window> windows, std::span<const ReferenceRegion> regions,
                               const Workers& workers) {
  const auto first_past = [&](i64 offset) {
    return std::ranges::partition_point(regions,
                                        [&](const ReferenceRegion& region) { return region.bases.end <= offset; });
  };
  SequenceReport report;
  std::array<std::vector<Change>, 2> changes;
  const WindowJudge judge(text, sample, choices);
  workers.run_in_order<JudgedWindow>(
      "judging the variants", windows.size(), 8,
      [&](u64 number, JudgedWindow& judged) { judge.judge(windows[number], judged); },
      [&](const JudgedWindow& judged) {
        for (const u32 side : {0, 1}) {
          for (const auto& [change, goes_on] : judged.changes[side]) add_change(change, goes_on, changes[side]);
        }
        for (const MosaicBlock& block : judged.blocks) {
          const Range bases = block.region.bases;
          for (auto region = first_past(bases.begin); region != regions.end() && region->bases.begin < bases.end;
               ++region)
            add_block({{region->sequence, bases.intersection(region->bases)}, block.genomes, block.error},
                      report.blocks);
        }
        report.known_bins += judged.known_bins;
        report.misfit += judged.misfit;
      });
  report.variants = spell_variants(text.index.catalog, regions[0].sequence, changes);
  std::erase_if(report.variants, [&](const SampleVariant& variant) {
    const auto region = first_past(variant.start);
    return region == regions.end() || !region->bases.holds(variant.bases());
  });
  return report;
}

}  // namespace tseed
