#pragma once

#include "adapters/aligner/difference_tag.hpp"

namespace tseed::app {

/// Spells the records of a read as PAF, with minimap2's tags cg and cs. A read with no place has one line of zeros.
class PafRecords {
 public:
  PafRecords(const tseed_index* index, std::span<const SequenceInfo> reference, const AlignCommand& options,
             ByteBuffer& text)
      : index_(index), reference_(reference), options_(options), text_(text), differences_(index) {}

  void add(const AlignedRead& subject);

 private:
  void add_alignment(std::string_view bases, const tseed_record& record);

  const tseed_index* index_;
  std::span<const SequenceInfo> reference_;
  const AlignCommand& options_;
  ByteBuffer& text_;
  DifferenceTag differences_;
};

}  // namespace tseed::app
