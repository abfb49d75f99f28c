#pragma once

#include "core/haplotype_map/gap_aligner.hpp"
#include "core/haplotype_map/likeness.hpp"

namespace tseed {

/// Tells whether an alignment could be between two members of a family, and not between a place and its own copy.
class RelativeFinder {
 public:
  /// Where other alignments are looked for: on the haplotype, and on R's forward strand.
  struct Bounds {
    Range own;
    Range reference;
  };

  /// `anchors` are all of the sequence's, in its order.
  RelativeFinder(const SequencePair& pair, std::span<const Block> anchors, GapAligner& aligner)
      : pair_(pair), anchors_(anchors), aligner_(aligner) {}

  /// The bases of some blocks that fit another place about as well, or whose place other bases fit better.
  i64 contested_bases(std::span<const Block> blocks, Likeness likeness, Bounds bounds);

 private:
  /// The bases that the best chain of `others_` aligns, if with at most that rate of differences.
  i64 bases_within(double rate);

  const SequencePair& pair_;
  std::span<const Block> anchors_;
  GapAligner& aligner_;
  /// The anchors along the forward strand of R, once they are needed.
  std::vector<Block> by_place_;
  std::vector<Block> others_;
};

}  // namespace tseed
