#include "adapters/cli/mosaic_outputs.hpp"

#include <filesystem>

#include "adapters/cli/fasta_lines.hpp"
#include "adapters/common/words.hpp"

namespace tseed::app {
namespace {

bool promises_fasta(const std::string& path) {
  std::filesystem::path name = in_lower_case(path);
  if (format_named_by(path) == NamedFormat::kGzip) name.replace_extension();
  return name.extension() == ".fa" || name.extension() == ".fasta" || name.extension() == ".fna" ||
         name.extension() == ".fas";
}

/// A name has no control characters.
std::string as_json_string(std::string_view name) {
  std::string text = "\"";
  for (const char letter : name) text.append(letter == '"' || letter == '\\' ? "\\" : "") += letter;
  return text + '"';
}

}  // namespace

MosaicOutputs::MosaicOutputs(const ImputeCommand& command, const tseed_index* index,
                             std::span<const SequenceInfo> reference)
    : command_(command), index_(index), reference_(reference) {
  for (const std::string& path : command.outputs) {
    if (promises_alignments(path)) throw UsageError(path + ": impute writes VCF, BCF or FASTA, and no alignments");
    if (promises_fasta(path)) {
      genomes_.emplace_back(path, command.threads);
    } else {
      variants_.emplace_back(path, reference, command.sample);
    }
  }
  if (!command.blocks.empty()) blocks_.emplace(command.blocks);
}

std::string_view MosaicOutputs::genome_name(std::uint32_t genome) const {
  const char* name = ".";
  if (genome != TSEED_NO_GENOME) check(tseed_index_genome(index_, genome, &name));
  return name;
}

void MosaicOutputs::write(tseed_sample* sample, const tseed_mosaics& mosaics) {
  for (VcfOutput& output : variants_) output.write(mosaics);
  for (TextOutput& output : genomes_) write_fasta(sample, mosaics, output);
  if (blocks_) write_blocks(mosaics, *blocks_);
  for (VcfOutput& output : variants_) output.commit();
  for (TextOutput& output : genomes_) output.commit();
  if (blocks_) blocks_->commit();
}

void MosaicOutputs::write_fasta(tseed_sample* sample, const tseed_mosaics& mosaics, TextOutput& output) const {
  // A name is one word, and its first # ends the sample.
  std::string sample_name = as_one_word(command_.sample);
  std::ranges::replace(sample_name, '#', '_');
  ByteBuffer text;
  for (const std::uint32_t haplotype : {0, 1}) {
    for (const tseed_region& region : std::span(mosaics.regions, mosaics.region_count)) {
      if (haplotype == mosaics.ploidies[region.sequence]) continue;
      const SequenceInfo& sequence = reference_[region.sequence];
      const char* letters = nullptr;
      std::uint64_t length = 0;
      check(tseed_sample_haplotype(sample, &region, haplotype, &letters, &length));
      text.clear();
      text << '>' << sample_name << '#' << haplotype + 1 << '#' << sequence.name;
      if (region.end - region.start < sequence.length) text << ':' << region.start + 1 << '-' << region.end;
      append_fasta_lines({letters, length}, text << '\n');
      output.write(text.view());
    }
  }
}

void MosaicOutputs::write_blocks(const tseed_mosaics& mosaics, TextOutput& output) const {
  ByteBuffer text;
  for (const tseed_block& block : std::span(mosaics.blocks, mosaics.block_count)) {
    text << reference_[block.sequence].name << '\t' << block.start << '\t' << block.end << '\t';
    for (std::uint32_t haplotype = 0; haplotype < command_.ploidy; ++haplotype)
      text << genome_name(block.genomes[haplotype]) << '\t';
    text << block.quality << '\n';
  }
  output.write(text.view());
}

std::string MosaicOutputs::as_json_members(const tseed_mosaics& mosaics) const {
  // Less would be printed as 0.
  constexpr double kLeastShare = 1e-6;
  std::string closest;
  for (const tseed_genome_share& entry : std::span(mosaics.closest, mosaics.closest_count)) {
    if (entry.share < kLeastShare) break;
    closest += (closest.empty() ? "\n    {\"genome\": " : ",\n    {\"genome\": ") +
               as_json_string(genome_name(entry.genome)) + ", \"share\": " + std::to_string(entry.share) + "}";
  }
  return "  \"reads\": " + std::to_string(mosaics.reads) + ",\n  \"bases\": " + std::to_string(mosaics.bases) +
         ",\n  \"depth\": " + std::to_string(mosaics.depth) +
         ",\n  \"variants\": " + std::to_string(mosaics.variant_count) + ",\n  \"closest\": [" + closest + "\n  ],\n";
}

}  // namespace tseed::app
