#pragma once

#include <htslib/sam.h>

#include "adapters/common/place_text.hpp"

namespace tseed::app {

/// Writes seeds into records as the tags zs, ze, zn, zc and zr, and chains as zp, zq and zh. It serves one thread at a
/// time.
class SeedTagger {
 public:
  /// Replaces all five tags with those of read `read`. `loci` is null unless zr is wanted.
  /// Returns false if the record's tags are malformed.
  bool retag(bam1_t* record, const tseed_results& results, std::uint64_t read, const LocusText* loci);
  /// Replaces the three tags of chains in the same way.
  bool retag(bam1_t* record, const tseed_chains& found, std::uint64_t read, const tseed_index* index);

 private:
  void append_array(bam1_t* record, const char* tag, std::span<const tseed_seed> seeds,
                    std::uint64_t tseed_seed::* field);

  ByteBuffer value_;
};

}  // namespace tseed::app
