#pragma once

#include "adapters/aligner/aligned_read.hpp"
#include "adapters/aligner/kept_tags.hpp"
#include "adapters/alignments/alignment_reader.hpp"
#include "adapters/alignments/bam_blocks.hpp"
#include "adapters/sequences/letter_kernels.hpp"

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

  char* write_bases(char* out) const {
    return (flags & BAM_FREVERSE) != 0 ? write_other_strand(out, bases) : write_text(out, bases);
  }
  char* write_qualities(char* out) const {
    return (flags & BAM_FREVERSE) != 0 ? write_reversed(out, qualities) : write_text(out, qualities);
  }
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

inline void SamTextSink::begin(const SamColumns& columns) {
  constexpr std::size_t kColumns = 11;
  const auto name_of = [&](std::int64_t sequence) { return sequence < 0 ? "*" : reference_[sequence].name; };
  const std::string_view sequence = name_of(columns.sequence);
  const std::string_view mate_sequence =
      columns.mate_sequence >= 0 && columns.mate_sequence == columns.sequence ? "=" : name_of(columns.mate_sequence);
  char* out = text_.room_for(columns.name.size() + sequence.size() + mate_sequence.size() + 2 * columns.bases.size() +
                             (kColumns + columns.cigar.size()) * (kMostDigits + 1));
  // Each column is written from `out` to the end that is given here.
  const auto end_column = [&](char* end) {
    if (end == out) *end++ = '*';
    out = end;
    *out++ = '\t';
  };
  const auto add_number = [&](auto number) {
    out = write_number(out, number);
    *out++ = '\t';
  };
  end_column(write_text(out, columns.name));
  add_number(columns.flags);
  end_column(write_text(out, sequence));
  add_number(columns.start + 1);
  add_number(columns.mapq);
  end_column(write_cigar(out, columns.cigar, columns.is_hard_clipped ? 'H' : 'S'));
  end_column(write_text(out, mate_sequence));
  add_number(columns.mate_start + 1);
  add_number(columns.template_length);
  end_column(columns.write_bases(out));
  end_column(columns.write_qualities(out));
  text_.advance_to(out - 1);
}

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
