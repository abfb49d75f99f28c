#pragma once

#include <htslib/sam.h>
#include <htslib/thread_pool.h>

#include "adapters/alignments/alignment_list.hpp"
#include "adapters/alignments/cram_reference.hpp"
#include "adapters/alignments/header.hpp"
#include "adapters/sequences/records.hpp"
#include "adapters/streams/input_file.hpp"

namespace tseed::app {

/// Appends QUAL as FASTQ spells it, in the order of sequencing, and returns its length: 0 if the record has none.
std::size_t append_qualities(const bam1_t* record, ByteBuffer& letters);

/// What the htslib files of one command share. It must outlive them.
class HtsSettings {
 public:
  HtsSettings(std::string cram_reference, unsigned threads);

  /// Null if none was given. It is opened only once a CRAM is.
  const CramFasta* cram_fasta();
  /// Lets a file use the command's threads to compress or decompress.
  void share_threads(htsFile* file);

 private:
  std::string cram_reference_;
  std::optional<CramFasta> cram_fasta_;
  unsigned threads_;
  Owned<hts_tpool, hts_tpool_destroy> pool_;
};

/// Reads SAM, BAM or CRAM.
class AlignmentReader {
 public:
  AlignmentReader(InputFile& input, HtsSettings& settings);

  [[nodiscard]] sam_hdr_t* header() const { return header_.get(); }
  [[nodiscard]] std::uint64_t records_read() const { return records_read_; }

  /// Returns false at the end, and throws if the file ends without its end marker.
  bool read(bam1_t* record);

  /// Appends SEQ as letters, as stored or as its reverse complement. Warns once of '=', which matches nothing.
  /// Any thread may call it.
  void append_bases(const bam1_t* record, std::uint64_t number, bool reverse, ByteBuffer& letters) const;

 private:
  const InputFile& input_;
  Owned<htsFile, hts_close> file_;
  Header header_;
  std::uint64_t records_read_ = 0;
  bool is_at_end_ = false;
  mutable std::atomic<bool> has_warned_ = false;
};

}  // namespace tseed::app
