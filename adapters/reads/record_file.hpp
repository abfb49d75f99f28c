#pragma once

#include "adapters/alignments/alignment_reader.hpp"
#include "adapters/common/deferred_failure.hpp"
#include "adapters/sequences/record_splitter.hpp"

namespace tseed::app {

/// Consecutive records of a file, as it has them. A file fills either `text` or `alignments`.
struct StoredRecords {
  Chunk text;
  AlignmentList alignments;

  /// Of the first in its file, from 1.
  [[nodiscard]] std::uint64_t first_number() const { return text.first_number; }
};

/// A file of any format. It does only what must be done in order, so that its users can convert on many threads.
class RecordFile {
 public:
  RecordFile(InputFile& input, HtsSettings& settings, RecordLimits limits = {});

  /// Null for FASTA and FASTQ.
  [[nodiscard]] const AlignmentReader* alignments() const { return alignments_.get(); }
  [[nodiscard]] sam_hdr_t* header() const { return alignments_ ? alignments_->header() : nullptr; }

  /// Gives the records in about that many bytes; false at the end.
  /// The records before a fault are given first, and the next call throws.
  bool fill(StoredRecords& records, ChunkSize size);

 private:
  /// One of these two is set.
  std::unique_ptr<RecordSplitter> splitter_;
  std::unique_ptr<AlignmentReader> alignments_;
  DeferredFailure failure_;
};

}  // namespace tseed::app
