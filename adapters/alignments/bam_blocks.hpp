#pragma once

#include "adapters/alignments/alignment_list.hpp"
#include "adapters/common/byte_buffer.hpp"

namespace tseed::app {

/// Records as the compressed blocks of a BAM file. htslib makes those only for the one thread that writes the file,
/// where that took 13% of the time to align pairs to uncompressed BAM, and so would keep no more than 8 threads busy.
class BamBlocks {
 public:
  /// Leaves no bytes if a record needs htslib's care: a CIGAR or a position that BAM's own fields cannot hold.
  /// The level is zlib's.
  void pack(std::span<const Alignment> records, int level);

  [[nodiscard]] std::string_view bytes() const { return packed_.view(); }

 private:
  void add(const bam1_t* record);
  void end_block(int level);

  ByteBuffer plain_;
  ByteBuffer packed_;
};

}  // namespace tseed::app
