#pragma once

#include "core/haplotype_map/sequence_pair.hpp"
#include "core/pairwise/gap_filler.hpp"

namespace tseed {

/// Aligns the bases between and beyond anchors, and leaves out those that are not homologous.
/// Indels go as far left as they can, so the reference's side should be its forward strand.
class GapAligner {
 public:
  explicit GapAligner(const SequencePair& pair) : pair_(pair) {}

  /// Appends anchors of a chain, and the bases before each. `blocks` ends with the anchor before them.
  void follow(std::span<const Block> anchors, std::vector<Block>& blocks) { follow(anchors, blocks, 0); }

  /// The blocks that go on from either end of one, within some bounds. They are in order.
  std::vector<Block> extend(const Block& from, bool is_leftward, Range own_bounds, Range reference_bounds);

  /// Joins a block to the last one if they abut.
  static void append(const Block& block, std::vector<Block>& blocks);

 private:
  void follow(std::span<const Block> anchors, std::vector<Block>& blocks, int depth);
  /// Appends the alignment of the bases between the last block and `next`, and then that.
  void bridge(const Block& next, std::vector<Block>& blocks, int depth);
  void align_whole(Range own, Range reference, std::vector<Block>& blocks);
  static void append_path(const Path& path, const Comparison& comparison, std::vector<Block>& blocks);

  const SequencePair& pair_;
  GapFiller filler_;
};

}  // namespace tseed
