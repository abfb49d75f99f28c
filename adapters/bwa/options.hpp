#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "adapters/alignments/alignment_format.hpp"

namespace tseed::app {

/// BWA-MEM's scores, with its defaults. A gap of n bases costs open + n * extend.
struct Scores {
  int match = 1;
  int mismatch = 4;
  int deletion_open = 6;
  int insertion_open = 6;
  int deletion_extend = 1;
  int insertion_extend = 1;
  /// At the 5' and the 3' end of a read.
  int clip_start = 5;
  int clip_end = 5;

  bool operator==(const Scores&) const = default;
};

struct GivenInsertSize {
  double mean;
  double deviation;
  std::int64_t longest;
  std::int64_t shortest;
};

struct AlignOptions {
  std::string index;
  std::vector<std::string> reads;
  std::string output = "-";
  AlignmentFormat format;
  std::string cram_reference;
  unsigned threads = 1;
  std::uint32_t open_flags = 0;
  int verbosity = 3;
  bool is_interleaved = false;

  /// Whole lines, with real tabs.
  std::string read_group_line;
  std::string header_lines;
  std::string read_group_id;

  Scores scores;
  int least_score = 30;
  int unpaired_penalty = 17;
  int seed_length = 19;
  int band = 100;
  /// With -w, a longer indel splits a read.
  bool is_band_given = false;
  int drop_off = 100;
  int most_alternatives = 5;

  /// The insert size is learnt from about this many of the latest bases.
  std::uint64_t insert_window = 10'000'000;
  std::optional<GivenInsertSize> insert_size;
  bool skips_rescue = false;
  bool skips_pairing = false;

  bool prints_rivals = false;
  bool marks_parts_secondary = false;
  bool soft_clips_parts = false;
  bool copies_comments = false;
  bool first_part_is_primary = false;
  bool keeps_part_mapq = false;
};

/// Takes the command line of `bwa mem`. Returns nothing if it asked only for the help or the version.
std::optional<AlignOptions> parse_align_options(std::span<char*> arguments);

}  // namespace tseed::app
