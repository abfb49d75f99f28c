#pragma once

#include <exception>
#include <optional>

#include "adapters/sequences/text_cutter.hpp"

namespace tseed::app {

/// Splits text with LF line ends into FASTA and FASTQ records, in place.
/// htslib's own reader refuses blank lines, U and long names, and strips "/1".
class RecordSplitter {
 public:
  /// Without `takes_shortcut`, plain records go the general way too.
  RecordSplitter(std::unique_ptr<ByteSource> text, std::string label, RecordLimits limits, const Help& help = {},
                 bool takes_shortcut = true);

  /// Gives the records in about that much text, and at least one; false at the end.
  /// The records before a fault are given first, and the next call throws.
  bool fill(Chunk& chunk, ChunkSize size);

 private:
  /// Each takes one record from the front of `text`, or returns nothing, with the bytes unchanged, if it needs more.
  std::optional<TextRecord> take_record(std::string_view& text);
  std::optional<TextRecord> take_fasta(std::string_view name, std::string_view& text) const;
  std::optional<TextRecord> take_fastq(std::string_view name, std::string_view& text);

  [[nodiscard]] std::string_view name_in(std::string_view header) const;
  [[nodiscard]] std::string_view checked_bases(std::string_view name, std::string_view lines) const;
  void check_length(std::string_view name, std::size_t bases, std::size_t bytes) const;
  [[nodiscard]] Failure failure(std::string_view name, const std::string& cause) const;
  void warn_once(std::string_view name, const std::string& cause);

  [[nodiscard]] bool are_long(std::size_t unfinished_bytes) const;
  void take_piece(std::size_t bytes);
  /// Returns the text in it that is not split yet.
  std::string_view start_chunk(Chunk& chunk, std::size_t bytes);
  void take_records(Chunk& chunk, std::string_view& text);
  void split(Chunk& chunk, std::string_view& text);

  std::string label_;
  RecordLimits limits_;
  bool takes_shortcut_;
  PlainRecords plain_{limits_};
  TextCutter cutter_;
  TextCutter::Piece piece_;
  BaseScanner scan_bases_ = base_scanner();
  /// The start of the record that the last chunk cut.
  ByteBuffer carried_;
  std::uint64_t number_ = 1;
  /// In the last chunk.
  std::size_t bytes_per_record_ = 0;
  bool is_at_end_ = false;
  bool has_warned_ = false;
  /// Why the source stopped, if not at its end.
  std::optional<std::string> stream_fault_;
  std::exception_ptr failure_;
};

}  // namespace tseed::app
