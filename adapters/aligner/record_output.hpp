#pragma once

#include "adapters/aligner/options.hpp"
#include "adapters/aligner/record_sinks.hpp"
#include "adapters/alignments/alignment_writer.hpp"
#include "adapters/common/text_output.hpp"

namespace tseed::app {

/// Writes records in the format that the user chose.
class RecordOutput {
 public:
  /// The headers are those of the inputs.
  RecordOutput(const AlignCommand& options, const tseed_index* index, std::span<sam_hdr_t* const> headers,
               const std::string& command_line, HtsSettings& settings);

  /// Many threads may call this at once.
  void prepare(const MoleculeBatch& reads, const tseed_records& found, OutputPiece& piece) const;
  void write(const OutputPiece& piece);
  void commit() { text_ ? text_->commit() : binary_->commit(); }

 private:
  const AlignCommand& options_;
  const tseed_index* index_;
  std::vector<SequenceInfo> reference_;
  /// The header may list the sequences in another order, and among others.
  std::vector<std::int32_t> header_numbers_;
  /// One of these two is set.
  std::unique_ptr<TextOutput> text_;
  std::unique_ptr<AlignmentWriter> binary_;
};

}  // namespace tseed::app
