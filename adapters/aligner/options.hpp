#pragma once

#include <tunnelseed_align.h>

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "adapters/alignments/alignment_format.hpp"
#include "adapters/common/progress.hpp"

namespace tseed::app {

/// `tunnelseed align` and `tunnelseed-bwa` differ only in a few options.
enum class Dialect { kOwn, kBwa };

/// Of minimap2's cs tag, which counts the bases that match or spells them.
enum class DifferenceForm { kShort, kLong };

struct AlignCommand {
  [[nodiscard]] bool is_for_long_reads() const { return (aligning.flags & TSEED_ALIGN_LONG_READS) != 0; }
  [[nodiscard]] bool writes_binary() const { return !writes_paf && format.kind_of(output) >= NamedFormat::kBam; }

  std::string program;
  std::string index;
  /// What the user named in its place, as bwa has it. Empty if that was the index itself.
  std::string index_prefix;
  std::vector<std::string> reads;
  std::string output = "-";
  AlignmentFormat format;
  bool writes_paf = false;
  std::string cram_reference;
  std::string stats;
  unsigned threads = 1;
  std::uint32_t open_flags = 0;
  /// bwa's: 1 for errors only, 2 for warnings too, and 3 for notes too.
  int verbosity = 3;
  Verbosity progress = Verbosity::kUsual;
  /// Even if there are none.
  bool logs_alt_contigs = false;
  bool is_interleaved = false;

  /// Whole lines, with real tabs.
  std::string read_group_line;
  std::string header_lines;
  std::string read_group_id;

  tseed_align_options aligning{};
  /// Whether -x named a preset other than that for short reads.
  bool has_preset = false;
  std::optional<tseed_insert_size> insert_size;

  bool marks_parts_secondary = false;
  bool soft_clips_parts = false;
  bool copies_comments = false;
  bool has_md_in_paf = false;
  /// Whether SAM too has a CG tag for a CIGAR that BAM's own field cannot hold.
  bool moves_long_cigars = false;
  /// PAF has the short form even if none was asked for.
  std::optional<DifferenceForm> differences;
};

/// By its first bytes.
bool is_index(const std::string& path);

/// Returns nothing if the arguments asked only for the help or the version. The first is the command's name.
std::optional<AlignCommand> parse_align_command(Dialect dialect, std::span<char*> arguments);

}  // namespace tseed::app
