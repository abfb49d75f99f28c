#pragma once

#include "adapters/alignments/alignment_writer.hpp"
#include "adapters/common/text_output.hpp"

namespace tseed::app {

/// Writes lines of SAM in the format that the user chose.
class SamOutput {
 public:
  struct Piece {
    ByteBuffer text;
    /// For BAM and CRAM. Only the first `count` are in use.
    std::vector<Alignment> records;
    std::size_t count = 0;
  };

  SamOutput(const std::string& path, const AlignmentFormat& format, Header header, HtsSettings& settings,
            unsigned threads)
      : header_(std::move(header)) {
    if (format.kind_of(path) >= Ending::kBam) {
      binary_ = std::make_unique<AlignmentWriter>(path, format, Header(sam_hdr_dup(header_.get())), settings);
      // The first lookup builds a table, which the threads then only read.
      sam_hdr_name2tid(header_.get(), "*");
    } else {
      text_ = std::make_unique<TextOutput>(path, format.kind_of(path), threads);
      text_->write(sam_hdr_str(header_.get()));
    }
  }

  /// Many threads may call this at once. It may change the text.
  void prepare(Piece& piece) const {
    piece.count = 0;
    for (std::size_t start = 0; binary_ && start < piece.text.size();) {
      const std::size_t length = piece.text.view().find('\n', start) - start;
      kstring_t line{length, length + 1, piece.text.data() + start};
      line.s[length] = '\0';
      if (piece.count == piece.records.size()) piece.records.push_back(make_alignment());
      if (sam_parse1(&line, header_.get(), piece.records[piece.count++].get()) < 0) {
        throw Failure(std::string(line.s, std::strcspn(line.s, "\t")) + ": its record does not fit in BAM or CRAM");
      }
      start += length + 1;
    }
  }

  void write(const Piece& piece) {
    if (text_) return text_->write(piece.text.view());
    for (std::size_t i = 0; i < piece.count; ++i) binary_->write(piece.records[i].get());
  }

  void commit() { text_ ? text_->commit() : binary_->commit(); }

 private:
  Header header_;
  /// One of these two is set.
  std::unique_ptr<TextOutput> text_;
  std::unique_ptr<AlignmentWriter> binary_;
};

}  // namespace tseed::app
