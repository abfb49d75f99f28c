#pragma once

#include "adapters/alignments/cram_reference.hpp"

namespace tseed::app {

/// Keeps htslib from writing a CRAM that cannot be read back, which it would do without a word.
class CramGuard {
 public:
  /// Call before the header is written, to which it adds M5 and UR tags. `fasta` may be null. Unless every sequence is
  /// known to be at hand, the CRAM is made to hold its own bases.
  CramGuard(htsFile* cram, sam_hdr_t* header, const CramFasta* fasta);

  /// The FASTA is named only now, or htslib would put the name that it opens into the header.
  void after_header(htsFile* cram) const;

  /// Why CRAM cannot hold a record, or null. Throws if the FASTA has other bases than the record's header says.
  const char* objection(const bam1_t* record);

 private:
  sam_hdr_t* header_;
  const CramFasta* fasta_;
  bool uses_reference_ = true;
  /// For each sequence, the header's M5 until the FASTA has been held to it. Most files use few of their sequences.
  std::vector<std::string> unchecked_md5_;
};

}  // namespace tseed::app
