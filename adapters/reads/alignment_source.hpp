#pragma once

#include "adapters/reads/record_file.hpp"

namespace tseed::app {

struct AlignmentChunk : StoredRecords {
  /// Each alignment's SEQ as it is stored, end to end.
  ByteBuffer bases;
};

/// Every record of one file. FASTA and FASTQ give unaligned records, with the SAM tags of their comments.
class AlignmentSource {
 public:
  AlignmentSource(const std::string& path, HtsSettings& settings, Crew& crew);

  [[nodiscard]] const InputFile& input() const { return input_; }
  /// Null for FASTA and FASTQ.
  [[nodiscard]] const sam_hdr_t* header() const { return file_.header(); }

  /// False at the end. The records before a fault are given first, and the next call throws.
  bool fill(AlignmentChunk& chunk) { return chunks_.take(chunk); }

 private:
  void complete(AlignmentChunk& chunk) const;

  InputFile input_;
  RecordFile file_;
  Conveyor<AlignmentChunk> chunks_;
};

}  // namespace tseed::app
