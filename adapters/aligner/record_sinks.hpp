#pragma once

#include "adapters/aligner/aligned_read.hpp"
#include "adapters/aligner/kept_tags.hpp"
#include "adapters/alignments/alignment_reader.hpp"
#include "adapters/alignments/bam_blocks.hpp"

namespace tseed::app {

/// SAM's eleven columns. A sequence is the index's number for it, or -1 for none.
struct SamColumns {
  std::string_view name;
  unsigned flags = 0;
  std::int64_t sequence = -1;
  std::int64_t start = -1;
  unsigned mapq = 0;
  std::span<const std::uint32_t> cigar;
  bool is_hard_clipped = false;
  std::int64_t mate_sequence = -1;
  std::int64_t mate_start = -1;
  std::int64_t template_length = 0;
  /// As they were read. They are turned round if the flags say so.
  std::string_view bases;
  std::string_view qualities;
};

/// A batch's output.
struct OutputPiece {
  ByteBuffer text;
  /// For BAM and CRAM.
  AlignmentList records;
  BamBlocks blocks;
};

// Both sinks take a record as begin(), its tags, and end().

class SamTextSink {
 public:
  static constexpr bool kIsBinary = false;

  SamTextSink(std::span<const SequenceInfo> reference, ByteBuffer& text) : reference_(reference), text_(text) {}

  void begin(const SamColumns& columns);
  void add_integer(std::string_view name, std::int64_t number) {
    text_.advance_to(write_number(begin_tag(name, 'i'), number));
  }
  /// For a string's text, up to end_string().
  ByteBuffer& begin_string(std::string_view name) {
    text_.advance_to(begin_tag(name, 'Z'));
    return text_;
  }
  void end_string() {}
  /// For tags that are in this sink's form.
  ByteBuffer& tags() { return text_; }
  void end() { text_ << '\n'; }

 private:
  /// Leaves room for a number.
  char* begin_tag(std::string_view name, char type) {
    const std::array<char, 6> start = {'\t', name[0], name[1], ':', type, ':'};
    return write_text(text_.room_for(start.size() + kMostDigits), {start.data(), start.size()});
  }

  std::span<const SequenceInfo> reference_;
  ByteBuffer& text_;
};

class BamSink {
 public:
  static constexpr bool kIsBinary = true;

  /// `header_numbers` has the header's number for each sequence of the reference.
  BamSink(std::span<const std::int32_t> header_numbers, OutputPiece& piece)
      : header_numbers_(header_numbers), piece_(piece) {}

  void begin(const SamColumns& columns) {
    columns_ = columns;
    tags().clear();
  }
  void add_integer(std::string_view name, std::int64_t number) { append_binary_integer(number, tags() << name); }
  ByteBuffer& begin_string(std::string_view name) { return tags() << name << 'Z'; }
  void end_string() { tags() << '\0'; }
  ByteBuffer& tags() { return piece_.text; }
  void end();

 private:
  std::span<const std::int32_t> header_numbers_;
  OutputPiece& piece_;
  SamColumns columns_;
  ByteBuffer letters_;
};

}  // namespace tseed::app
