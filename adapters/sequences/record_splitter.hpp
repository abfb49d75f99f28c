#pragma once

#include <exception>
#include <optional>

#include "adapters/sequences/letter_kernels.hpp"
#include "adapters/sequences/records.hpp"
#include "adapters/streams/byte_source.hpp"

namespace tseed::app {

/// Splits text with LF line ends into FASTA and FASTQ records, in place.
/// htslib's own reader refuses blank lines, U and long names, and strips "/1".
class RecordSplitter {
 public:
  struct Limits {
    std::size_t bases = TSEED_MAX_READ_LENGTH;
    std::size_t name = TSEED_MAX_NAME_LENGTH;
    std::size_t header = std::size_t{16} << 20;
  };

  /// Without `takes_shortcut`, four-line FASTQ goes the general way too.
  RecordSplitter(std::unique_ptr<ByteSource> text, std::string label, Limits limits, bool takes_shortcut = true);

  /// Gives the records in about that much text, and at least one; false at the end.
  /// The records before a fault are given first, and the next call throws.
  bool fill(Chunk& chunk, ChunkSize size);

 private:
  /// Each takes one record from the front of `text`, or returns nothing, with the bytes unchanged, if it needs more.
  [[nodiscard]] std::optional<Record> take_four_lines(std::string_view& text) const;
  std::optional<Record> take_record(std::string_view& text);
  std::optional<Record> take_fasta(std::string_view name, std::string_view& text) const;
  std::optional<Record> take_fastq(std::string_view name, std::string_view& text);

  [[nodiscard]] std::string_view name_in(std::string_view header) const;
  [[nodiscard]] std::string_view checked_bases(std::string_view name, std::string_view lines) const;
  void check_length(std::string_view name, std::size_t bases, std::size_t bytes) const;
  [[nodiscard]] Failure failure(std::string_view name, const std::string& cause) const;
  void warn_once(std::string_view name, const std::string& cause);

  void read_more(ByteBuffer& buffer, std::size_t bytes);
  void split(Chunk& chunk, std::string_view& text);

  std::unique_ptr<ByteSource> source_;
  std::string label_;
  Limits limits_;
  bool takes_shortcut_;
  BaseScanner scan_bases_ = best_base_scanner();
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
