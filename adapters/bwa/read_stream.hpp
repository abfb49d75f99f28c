#pragma once

#include "adapters/alignments/alignment_reader.hpp"
#include "adapters/alignments/comment_tags.hpp"
#include "adapters/bwa/options.hpp"
#include "adapters/bwa/read.hpp"
#include "adapters/sequences/record_splitter.hpp"

namespace tseed::app {

/// The reads of one file, one at a time. Of alignments it gives the primary ones, without what they say of their place.
class ReadStream {
 public:
  ReadStream(std::unique_ptr<InputFile> input, const AlignOptions& options, HtsSettings& settings);

  [[nodiscard]] const std::string& label() const { return input_->label(); }
  /// Null for FASTA and FASTQ.
  [[nodiscard]] sam_hdr_t* header() const { return alignments_ ? alignments_->header() : nullptr; }

  /// Valid until the next call; null at the end. Throws for a name that SAM forbids.
  const Read* next();
  /// An error that names the last read.
  [[nodiscard]] Failure failure(const std::string& cause) const;

 private:
  bool take_record();
  bool take_alignment();
  void copy_comment(std::string_view comment);
  void copy_tags();
  [[nodiscard]] bool keeps_tag(std::string_view name_and_type) const;

  std::unique_ptr<InputFile> input_;
  const AlignOptions& options_;
  /// One of these two is set.
  std::unique_ptr<RecordSplitter> splitter_;
  std::unique_ptr<AlignmentReader> alignments_;
  Chunk chunk_;
  std::size_t taken_ = 0;
  std::uint64_t number_ = 0;
  Alignment alignment_ = make_alignment();
  CommentFields comment_;
  HtsText tag_;
  ByteBuffer letters_;
  ByteBuffer tags_;
  Read read_;
};

}  // namespace tseed::app
