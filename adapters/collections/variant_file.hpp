#pragma once

#include <htslib/vcf.h>

#include "adapters/alignments/header.hpp"
#include "adapters/streams/input_file.hpp"
#include "adapters/streams/line_reader.hpp"

namespace tseed::app {

/// The records of a VCF or a BCF. htslib parses both, but a VCF's lines are read here, so that it may be saved in any
/// way that a FASTA may.
class VariantFile {
 public:
  VariantFile(InputFile& input, std::size_t longest_line);

  [[nodiscard]] bcf_hdr_t* header() const { return header_.get(); }

  /// From version 4.4 on, an allele's SVLEN comes before the record's END.
  [[nodiscard]] bool puts_lengths_first() const { return puts_lengths_first_; }

  /// Of the last record. Its own number for that means nothing.
  [[nodiscard]] std::string_view contig() const { return contig_; }

  /// With its alleles unpacked, and valid until the next call. Null at the end.
  bcf1_t* next();

  /// An error that names the file and the last record.
  [[nodiscard]] Failure failure(const std::string& cause) const;

 private:
  void read_text_header();
  void note_version(std::string_view name);
  bool read_text();
  void simplify(std::string_view line);
  bool read_binary();

  InputFile& input_;
  /// One of these two is set.
  std::unique_ptr<LineReader> lines_;
  Owned<htsFile, hts_close> binary_;
  Owned<bcf_hdr_t, bcf_hdr_destroy> header_;
  Owned<bcf1_t, bcf_destroy> record_{bcf_init()};
  std::string simplified_;
  HtsText line_;
  std::string contig_;
  bool puts_lengths_first_ = false;
  std::uint64_t number_ = 0;
  bool has_record_ = false;
};

}  // namespace tseed::app
