#include <tunnelseed_impute.h>

#include <cmath>

#include "core/impute/imputer.hpp"
#include "core/impute/variant_speller.hpp"
#include "core/panel/open_panel.hpp"
#include "plugin/src/workspace_handle.hpp"

using namespace tseed;

namespace {

constexpr tseed_panel_options kPanelDefaults{sizeof(tseed_panel_options), 1, nullptr, nullptr, nullptr};
constexpr tseed_impute_options kImputeDefaults{
    sizeof(tseed_impute_options), 2, 1, 0, nullptr, 0, nullptr, 0, nullptr, nullptr};
static_assert(MosaicBlock::kNoGenome == TSEED_NO_GENOME);

u8 quality_of(double error) {
  constexpr double kLeastError = 1e-6;
  return static_cast<u8>(std::lround(-10 * std::log10(std::clamp(error, kLeastError, 1.0))));
}

}  // namespace

namespace tseed {

struct SharedPanel {
  SharedPanel(const tseed_index* given, const char* path, const Workers& workers)
      : index(use(given)),
        text{given->index, given->opened.text_rows(workers)},
        opened(text, table_checksum(given->file.bytes()), path == nullptr ? "" : path, workers) {}

  IndexUse index;
  TextReader text;
  OpenPanel opened;
};

}  // namespace tseed

struct tseed_panel {
  std::shared_ptr<const SharedPanel> shared;
  tseed_panel_info info;
};

struct tseed_sample {
  explicit tseed_sample(const tseed_panel& given)
      : panel(given.shared), counter(panel->text.index, panel->opened.panel()) {}

  [[nodiscard]] ReferenceRegion checked(const tseed_region& region) const {
    require(region.sequence < panel->text.index.parameters.reference_sequences, "a region is on no reference sequence");
    require(region.start <= region.end, "a region ends before it starts");
    const u64 length = panel->text.index.catalog.sequence_length(region.sequence);
    return {region.sequence,
            {static_cast<i64>(std::min(region.start, length)), static_cast<i64>(std::min(region.end, length))}};
  }
  void show(Imputation found);

  std::shared_ptr<const SharedPanel> panel;
  MarkerCounter counter;
  Imputation imputation;
  std::vector<tseed_region> regions;
  std::vector<tseed_variant> variants;
  std::vector<tseed_block> blocks;
  std::vector<tseed_genome_share> closest;
  std::vector<const char*> warnings;
  tseed_mosaics mosaics{};
  std::string letters;
};

void tseed_sample::show(Imputation found) {
  imputation = std::move(found);
  const auto fill = [](auto& shown, const auto& items, auto convert) {
    shown.resize(items.size());
    std::ranges::transform(items, shown.begin(), convert);
  };
  fill(regions, imputation.regions, [](const ReferenceRegion& region) {
    return tseed_region{static_cast<u64>(region.bases.begin), static_cast<u64>(region.bases.end), region.sequence, 0};
  });
  fill(variants, imputation.variants, [](const SampleVariant& variant) {
    return tseed_variant{static_cast<u64>(variant.start),
                         variant.reference.c_str(),
                         variant.alternate.c_str(),
                         variant.sequence,
                         variant.haplotypes,
                         quality_of(variant.error),
                         0};
  });
  fill(blocks, imputation.blocks, [](const MosaicBlock& block) {
    return tseed_block{static_cast<u64>(block.region.bases.begin),
                       static_cast<u64>(block.region.bases.end),
                       block.region.sequence,
                       {block.genomes[0], block.genomes[1]},
                       quality_of(block.error)};
  });
  fill(closest, imputation.closest, [](const auto& entry) { return tseed_genome_share{entry.second, entry.first, 0}; });
  fill(warnings, imputation.warnings, [](const std::string& warning) { return warning.c_str(); });
  mosaics = {.size = sizeof mosaics,
             .reserved = 0,
             .reads = counter.totals().reads,
             .bases = counter.totals().bases,
             .depth = imputation.depth,
             .ploidies = imputation.ploidies.data(),
             .region_count = regions.size(),
             .regions = regions.data(),
             .variant_count = variants.size(),
             .variants = variants.data(),
             .block_count = blocks.size(),
             .blocks = blocks.data(),
             .closest_count = closest.size(),
             .closest = closest.data(),
             .warning_count = warnings.size(),
             .warnings = warnings.data()};
}

void tseed_panel_options_init(tseed_panel_options* options, size_t size) {
  init_options(options, size, kPanelDefaults);
}

tseed_status tseed_panel_open(const tseed_index* index, const tseed_panel_options* options, tseed_panel** panel) {
  return guarded([&] {
    clear_result(panel);
    require(index != nullptr, "the index is NULL");
    const tseed_panel_options given = read_options(options, kPanelDefaults);
    auto shared = std::make_shared<const SharedPanel>(index, given.path, Workers(given.threads, observer_for(given)));
    const OpenPanel& opened = shared->opened;
    const tseed_panel_info info{sizeof info, opened.was_built() ? 1U : 0U, opened.bytes(),
                                opened.panel().markers.size(),
                                opened.why_unsaved().empty() ? nullptr : opened.why_unsaved().c_str()};
    *panel = std::make_unique<tseed_panel>(tseed_panel{std::move(shared), info}).release();
  });
}

void tseed_panel_close(tseed_panel* panel) { delete panel; }

const tseed_panel_info* tseed_panel_describe(const tseed_panel* panel) {
  return panel == nullptr ? nullptr : &panel->info;
}

tseed_status tseed_sample_create(const tseed_panel* panel, tseed_sample** sample) {
  return guarded([&] {
    clear_result(sample);
    require(panel != nullptr, "the panel is NULL");
    *sample = std::make_unique<tseed_sample>(*panel).release();
  });
}

void tseed_sample_destroy(tseed_sample* sample) { delete sample; }

tseed_status tseed_sample_add_reads(tseed_sample* sample, const tseed_read* reads, size_t read_count,
                                    uint32_t encoding) {
  return guarded([&] {
    require(sample != nullptr, "the sample is NULL");
    sample->counter.add(checked_reads(reads, read_count), to_encoding(encoding));
  });
}

void tseed_impute_options_init(tseed_impute_options* options, size_t size) {
  init_options(options, size, kImputeDefaults);
}

tseed_status tseed_impute(tseed_sample* sample, const tseed_impute_options* options, const tseed_mosaics** mosaics) {
  return guarded([&] {
    clear_result(mosaics);
    require(sample != nullptr, "the sample is NULL");
    const tseed_impute_options given = read_options(options, kImputeDefaults);
    require(given.ploidy == 1 || given.ploidy == 2, "the ploidy must be 1 or 2");
    require((given.haploid_sequences != nullptr || given.haploid_count == 0) &&
                (given.regions != nullptr || given.region_count == 0),
            "a list of the options is NULL");
    const SharedPanel& panel = *sample->panel;
    ImputeOptions own{given.ploidy, {given.haploid_sequences, given.haploid_sequences + given.haploid_count}, {}};
    for (const u32 sequence : own.haploid_sequences)
      require(sequence < panel.text.index.parameters.reference_sequences, "a haploid sequence is not of the reference");
    for (const tseed_region& region : std::span(given.regions, given.region_count))
      own.regions.push_back(sample->checked(region));
    sample->mosaics = {};
    sample->show(
        impute(panel.text, panel.opened.panel(), sample->counter, own, Workers(given.threads, observer_for(given))));
    *mosaics = &sample->mosaics;
  });
}

tseed_status tseed_sample_haplotype(tseed_sample* sample, const tseed_region* region, uint32_t haplotype,
                                    const char** letters, uint64_t* length) {
  return guarded([&] {
    clear_result(letters);
    require(sample != nullptr && region != nullptr && length != nullptr,
            "the sample, the region or the length is NULL");
    require(sample->mosaics.size != 0, "tseed_impute must succeed first");
    const ReferenceRegion own = sample->checked(*region);
    require(haplotype < sample->imputation.ploidies[own.sequence], "the sequence has no such haplotype");
    sample->letters = spell_haplotype(sample->panel->text.index.catalog, sample->imputation.variants, own, haplotype);
    *letters = sample->letters.c_str();
    *length = sample->letters.size();
  });
}
