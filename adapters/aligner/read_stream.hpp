#pragma once

#include <set>

#include "adapters/aligner/kept_tags.hpp"
#include "adapters/aligner/options.hpp"
#include "adapters/aligner/read.hpp"
#include "adapters/alignments/alignment_reader.hpp"
#include "adapters/alignments/comment_tags.hpp"
#include "adapters/sequences/record_splitter.hpp"

namespace tseed::app {

/// The reads of one file, one at a time. Of alignments it gives the primary ones, without what they say of their place.
class ReadStream {
 public:
  ReadStream(std::unique_ptr<InputFile> input, const AlignOptions& options, HtsSettings& settings);

  [[nodiscard]] const std::string& label() const { return input_->label(); }
  [[nodiscard]] std::uint64_t bytes_read() const { return input_->bytes_read(); }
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
  void copy_tag_as_text(const KeptTag& tag, bool is_turned);
  void add_comment_tag(std::string_view text);
  [[nodiscard]] bool keeps_tag(std::string_view name, char type) const;

  std::unique_ptr<InputFile> input_;
  const AlignOptions& options_;
  bool holds_binary_tags_;
  /// One of these two is set.
  std::unique_ptr<RecordSplitter> splitter_;
  std::unique_ptr<AlignmentReader> alignments_;
  Chunk chunk_;
  std::size_t taken_ = 0;
  std::uint64_t number_ = 0;
  Alignment alignment_ = make_alignment();
  CommentFields comment_;
  /// The names of the tags that were dropped from comments, each of which has had its warning.
  std::set<std::string, std::less<>> dropped_;
  HtsText tag_;
  ByteBuffer tag_text_;
  ByteBuffer letters_;
  ByteBuffer tags_;
  Read read_;
};

}  // namespace tseed::app
