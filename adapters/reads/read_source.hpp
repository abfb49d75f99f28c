#pragma once

#include <atomic>

#include "adapters/alignments/alignment_reader.hpp"
#include "adapters/common/deferred_failure.hpp"
#include "adapters/sequences/record_splitter.hpp"

namespace tseed::app {

/// The sequences of some files of any format, one file after another. From SAM, BAM and CRAM they are the reads that
/// `samtools fastq` gives: primary records, as sequenced, with mates named /1 and /2.
class ReadSource {
 public:
  ReadSource(std::vector<std::string> paths, HtsSettings& settings, RecordSplitter::Limits limits = {});

  /// Gives the records in about `bytes` of one file; false after the last file.
  /// The records before a fault are given first, and the next call throws.
  bool fill(Chunk& chunk, std::size_t bytes);

  /// Of the file that the last chunk came from.
  [[nodiscard]] std::size_t file_number() const { return next_file_ - 1; }
  [[nodiscard]] const std::string& label() const { return input_->label(); }

  /// Any thread may ask. The total is 0 if it is not known.
  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }
  [[nodiscard]] std::uint64_t bytes_in_all() const { return bytes_in_all_; }

 private:
  void open_next_file();
  bool fill_from_alignments(Chunk& chunk, std::size_t bytes);
  void append_read(Chunk& chunk);

  struct Lengths {
    std::size_t name;
    std::size_t bases;
    std::size_t qualities;
  };

  std::vector<std::string> paths_;
  HtsSettings& settings_;
  RecordSplitter::Limits limits_;
  std::uint64_t bytes_in_all_;
  std::uint64_t bytes_before_file_ = 0;
  std::atomic<std::uint64_t> bytes_read_ = 0;
  std::size_t next_file_ = 0;
  std::unique_ptr<InputFile> input_;
  /// One of these two is set while a file is open.
  std::unique_ptr<RecordSplitter> splitter_;
  std::unique_ptr<AlignmentReader> alignments_;
  Alignment alignment_ = make_alignment();
  std::vector<Lengths> lengths_;
  DeferredFailure failure_;
};

}  // namespace tseed::app
