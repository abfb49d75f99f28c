#pragma once

#include "adapters/reads/record_file.hpp"

namespace tseed::app {

/// The sequences of one file of any format. From SAM, BAM and CRAM they are the reads that `samtools fastq` gives:
/// primary records, as sequenced, with mates named /1 and /2.
class ReadFile {
 public:
  ReadFile(InputFile& input, HtsSettings& settings, RecordLimits limits = {});

  /// Gives the records in about that much text; false at the end.
  /// The records before a fault are given first, and the next call throws.
  bool fill(Chunk& chunk, ChunkSize size);

 private:
  bool take_next(ChunkSize size);
  void spell_reads(StoredRecords& records) const;

  RecordFile file_;
  std::atomic<std::size_t> bytes_wanted_ = 0;
  StoredRecords taken_;
  /// Only for alignments.
  std::optional<Conveyor<StoredRecords>> spelled_;
};

}  // namespace tseed::app
