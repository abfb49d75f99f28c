#pragma once

#include "adapters/aligner/aligned_read.hpp"
#include "adapters/aligner/options.hpp"

namespace tseed::app {

/// Spells the records of a read as PAF, with minimap2's tags cg and cs. A read with no place has one line of zeros.
class PafRecords {
 public:
  PafRecords(const tseed_index* index, std::span<const SequenceInfo> reference, const AlignOptions& options,
             ByteBuffer& text)
      : index_(index), reference_(reference), options_(options), text_(text) {}

  void add(const AlignedRead& subject);

 private:
  void add_alignment(std::string_view bases, const tseed_record& record);
  void add_differences(std::string_view bases, const tseed_record& record, std::span<const std::uint32_t> cigar);

  const tseed_index* index_;
  std::span<const SequenceInfo> reference_;
  const AlignOptions& options_;
  ByteBuffer& text_;
  /// The aligned bases of the read and of the reference, along the reference and in lower case.
  std::string read_letters_;
  std::string reference_letters_;
};

}  // namespace tseed::app
