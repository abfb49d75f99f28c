#pragma once

#include "adapters/alignments/alignment_reader.hpp"
#include "adapters/common/output_file.hpp"

namespace tseed::app {

/// Writes SAM, BAM or CRAM. Unless commit() is reached, the output gets no end marker and a file no name.
class AlignmentWriter {
 public:
  /// `format` is "sam", "sam.gz", "bam", "ubam" or "cram", or empty to follow the path's extension.
  AlignmentWriter(const std::string& path, const std::string& format, Header header, HtsSettings& settings);
  AlignmentWriter(const AlignmentWriter&) = delete;
  AlignmentWriter& operator=(const AlignmentWriter&) = delete;
  ~AlignmentWriter();

  void write(const bam1_t* record);
  void commit();

 private:
  [[nodiscard]] Failure write_failure() const;

  OutputFile output_;
  Header header_;
  /// htslib's own copy of the output's descriptor.
  int descriptor_ = -1;
  Owned<htsFile, hts_close> file_;
  std::uint64_t records_written_ = 0;
};

/// A copy of a header, or a new one, with a @PG line at the end of each chain of programs. Null if it is malformed.
Header with_program_line(const sam_hdr_t* header, const std::string& command_line);

}  // namespace tseed::app
