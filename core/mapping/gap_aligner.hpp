#pragma once

#include "core/mapping/sequence_pair.hpp"
#include "dp/pairwise.hpp"

namespace tseed {

/// Aligns the bases between and beyond anchors, and leaves out those that are not homologous.
/// Indels go as far left as they can, so the reference's side should be its forward strand.
class GapAligner {
 public:
  /// Near minimap2's for assemblies, but with a match worth enough that bases a quarter apart still gain.
  static constexpr dp::Scores kScores{2, 4, {8, 2, 30, 1}};

  /// Without `spares_matrices`, an extension fills one for every window, as the twin that tests compare it with.
  explicit GapAligner(const SequencePair& pair, bool spares_matrices = true)
      : pair_(pair), pairwise_(kScores), spares_matrices_(spares_matrices) {}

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
  void drop_unrelated(std::vector<Block>& blocks) const;
  [[nodiscard]] bool keeps_diagonal(const Block& window, bool is_leftward) const;
  void load(Range own, Range reference, bool is_reversed);

  const SequencePair& pair_;
  dp::Pairwise pairwise_;
  bool spares_matrices_;
  std::vector<u8> own_codes_;
  std::vector<u8> reference_codes_;
};

}  // namespace tseed
