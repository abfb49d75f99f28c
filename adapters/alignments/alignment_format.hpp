#pragma once

#include <string>

#include "adapters/common/output_file.hpp"

namespace tseed::app {

/// What the user asked a file of alignments to be.
struct AlignmentFormat {
  /// "sam", "sam.gz", "bam", "ubam" or "cram", or empty to follow the file's name.
  std::string name;
  /// Empty for htslib's choice.
  std::string cram_version;

  [[nodiscard]] Ending kind_of(const std::string& path) const { return ending_of(name.empty() ? path : "." + name); }
};

}  // namespace tseed::app
