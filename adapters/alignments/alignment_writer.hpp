#pragma once

#include "adapters/alignments/alignment_format.hpp"
#include "adapters/alignments/alignment_reader.hpp"
#include "adapters/alignments/bam_blocks.hpp"
#include "adapters/alignments/cram_guard.hpp"
#include "adapters/alignments/relay.hpp"
#include "adapters/common/output_file.hpp"

namespace tseed::app {

/// Writes SAM, BAM or CRAM. Unless commit() is reached, the output gets no end marker and a file no name.
class AlignmentWriter {
 public:
  AlignmentWriter(const std::string& path, const AlignmentFormat& format, Header header, HtsSettings& settings);
  AlignmentWriter(const AlignmentWriter&) = delete;
  AlignmentWriter& operator=(const AlignmentWriter&) = delete;
  ~AlignmentWriter();

  /// Does the part of writing that many threads may do at once.
  void prepare(const AlignmentList& records, BamBlocks& blocks) const;
  void write(const AlignmentList& records, const BamBlocks& blocks);
  void commit();

 private:
  AlignmentWriter(const std::string& path, Header header) : output_(path), header_(std::move(header)) {}
  void write_by_htslib(const bam1_t* record);
  void flush_htslib();
  void prepare_cram(const std::string& version, HtsSettings& settings);
  [[nodiscard]] Failure write_failure() const;

  OutputFile output_;
  Header header_;
  /// For CRAM.
  std::optional<Relay> relay_;
  Owned<htsFile, hts_close> file_;
  std::optional<CramGuard> cram_;
  /// Of compression, if the file is BAM.
  std::optional<int> bam_level_;
  std::uint64_t records_written_ = 0;
};

}  // namespace tseed::app
