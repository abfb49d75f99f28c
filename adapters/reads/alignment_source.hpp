#pragma once

#include "adapters/alignments/alignment_reader.hpp"
#include "adapters/alignments/comment_tags.hpp"
#include "adapters/common/deferred_failure.hpp"
#include "adapters/sequences/record_splitter.hpp"

namespace tseed::app {

struct AlignmentChunk {
  /// Only the first `count` are in use. The rest keep their memory for the next fill.
  std::vector<Alignment> records;
  std::size_t count = 0;
  /// Each record's SEQ as it is stored, end to end.
  ByteBuffer bases;
  std::uint64_t first_number = 1;
};

/// Every record of one file. FASTA and FASTQ give unaligned records, with the SAM tags of their comments.
class AlignmentSource {
 public:
  AlignmentSource(const std::string& path, HtsSettings& settings);

  [[nodiscard]] const InputFile& input() const { return input_; }
  /// Null for FASTA and FASTQ.
  [[nodiscard]] const sam_hdr_t* header() const { return reader_ ? reader_->header() : nullptr; }

  /// Gives about `bytes` of records; false at the end.
  /// The records before a fault are given first, and the next call throws.
  bool fill(AlignmentChunk& chunk, std::size_t bytes);

 private:
  bool read(bam1_t* record, ByteBuffer& bases);
  void convert(const Record& read, bam1_t* record);
  void copy_tags(const Record& read, bam1_t* record);

  InputFile input_;
  std::unique_ptr<AlignmentReader> reader_;
  std::unique_ptr<RecordSplitter> splitter_;
  Chunk text_;
  std::size_t next_in_text_ = 0;
  std::string letters_;
  CommentFields comment_;
  HtsText line_;
  Header empty_header_{sam_hdr_init()};
  Alignment tagged_ = make_alignment();
  std::uint64_t number_ = 1;
  DeferredFailure failure_;
};

}  // namespace tseed::app
