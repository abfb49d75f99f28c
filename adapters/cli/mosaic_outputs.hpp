#pragma once

#include <list>

#include "adapters/cli/commands.hpp"
#include "adapters/cli/vcf_output.hpp"
#include "adapters/common/text_output.hpp"

namespace tseed::app {

/// The files that impute writes. They are all opened before the work, so that a long run fails early.
class MosaicOutputs {
 public:
  MosaicOutputs(const ImputeCommand& command, const tseed_index* index, std::span<const SequenceInfo> reference);

  void write(tseed_sample* sample, const tseed_mosaics& mosaics);
  /// The members of a JSON object, each with a comma after it.
  [[nodiscard]] std::string as_json_members(const tseed_mosaics& mosaics) const;

 private:
  void write_fasta(tseed_sample* sample, const tseed_mosaics& mosaics, TextOutput& output) const;
  void write_blocks(const tseed_mosaics& mosaics, TextOutput& output) const;
  [[nodiscard]] std::string_view genome_name(std::uint32_t genome) const;

  const ImputeCommand& command_;
  const tseed_index* index_;
  std::span<const SequenceInfo> reference_;
  std::list<VcfOutput> variants_;
  std::list<TextOutput> genomes_;
  std::optional<TextOutput> blocks_;
};

}  // namespace tseed::app
