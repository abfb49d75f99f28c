#pragma once

#include "adapters/alignments/alignment_reader.hpp"
#include "adapters/common/deferred_failure.hpp"
#include "adapters/sequences/record_splitter.hpp"

namespace tseed::app {

/// The sequences of one file of any format. From SAM, BAM and CRAM they are the reads that `samtools fastq` gives:
/// primary records, as sequenced, with mates named /1 and /2.
class ReadFile {
 public:
  ReadFile(InputFile& input, HtsSettings& settings, RecordSplitter::Limits limits = {});

  /// Gives the records in about that much text; false at the end.
  /// The records before a fault are given first, and the next call throws.
  bool fill(Chunk& chunk, ChunkSize size) {
    return splitter_ ? splitter_->fill(chunk, size) : fill_from_alignments(chunk, size.usual);
  }

 private:
  bool fill_from_alignments(Chunk& chunk, std::size_t bytes);
  void append_read(Chunk& chunk);

  struct Lengths {
    std::size_t name;
    std::size_t bases;
    std::size_t qualities;
  };

  /// One of these two is set.
  std::unique_ptr<RecordSplitter> splitter_;
  std::unique_ptr<AlignmentReader> alignments_;
  Alignment alignment_ = make_alignment();
  std::vector<Lengths> lengths_;
  DeferredFailure failure_;
};

}  // namespace tseed::app
