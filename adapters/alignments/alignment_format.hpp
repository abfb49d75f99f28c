#pragma once

#include <optional>
#include <string>

#include "adapters/common/output_file.hpp"

namespace tseed::app {

/// What the user asked a file of alignments to be.
struct AlignmentFormat {
  /// Takes a format as samtools spells it, such as "bam,level=1" or "cram,version=3.1". Throws a UsageError that names
  /// the option.
  void take(const std::string& option, std::string_view spelling, bool may_be_paf);

  [[nodiscard]] NamedFormat kind_of(const std::string& path) const {
    return format_named_by(name.empty() ? path : "." + name);
  }

  /// "sam", "sam.gz", "bam", "ubam" or "cram", or empty to follow the file's name.
  std::string name;
  /// Empty for htslib's choice.
  std::string cram_version;
  /// Of compression, from 0 to 9.
  std::optional<int> level;
};

}  // namespace tseed::app
