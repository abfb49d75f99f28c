#pragma once

#include <map>
#include <optional>

#include "core/mapping/likeness.hpp"

namespace tseed {

/// A chain's alignment: blocks that ascend on both sides.
struct Piece {
  std::vector<Block> blocks;
  /// Its anchors fit no other place nearly as well.
  bool is_distinct = false;
};

/// The pieces of one sequence, which are added from the best down. The word is that of Kent and others (2003).
///
/// Each piece is judged as it comes. It is sure if it is the haplotype's own place, as a moved or inverted stretch is,
/// or a tandem copy that is as close to the reference as the haplotype's other bases are. A more distant copy is only a
/// relative of something that the reference lacks.
class Net {
 public:
  Net(const SequencePair& pair, Range sequence) : pair_(pair), sequence_(sequence) {}

  /// Takes the piece's bases from any earlier one that has them. One that may be chance is left out.
  void add(const Piece& piece);

  /// Takes a block as it is, whatever had its bases.
  void put(const MappedBlock& block);

  /// Takes sure blocks that are known to have relatives, so only where they run on without a long gap, or go on from
  /// the sure flanks of the two ranges that hold them.
  void put_proven_runs(std::span<const MappedBlock> blocks, Range own, Range reference);

  /// The bases of a stretch of R's forward strand that sure blocks cover.
  [[nodiscard]] i64 claimed_bases(Range reference) const;

  struct Contest {
    /// The bases that the extension aligns better.
    i64 won = 0;
    /// It has then fallen so far behind that going on is of no use.
    bool is_over = false;
  };

  /// Compares the extension of a piece into earlier ones with their own alignment of those bases.
  [[nodiscard]] Contest contest(std::span<const Block> extension, bool is_leftward) const;

  /// In order.
  [[nodiscard]] std::vector<MappedBlock> blocks() const;

 private:
  [[nodiscard]] bool is_sure(const Piece& piece, Likeness likeness) const;
  [[nodiscard]] double own_rate() const;
  [[nodiscard]] static bool is_close(Likeness likeness, double rate);
  [[nodiscard]] bool is_proven(Likeness run, i64 repeat_length) const;
  /// Where the nearest sure blocks on both sides of some bases lie on R's forward strand, and all between them.
  [[nodiscard]] std::optional<Range> place_of_flanks(Range own) const;
  [[nodiscard]] bool is_among_claims(Range reference) const;
  void claim(Range reference);
  void vacate(Range own);

  const SequencePair& pair_;
  Range sequence_;
  /// By their ends.
  std::map<i64, MappedBlock> blocks_;
  /// From the end to the start of each stretch of R's forward strand that sure blocks cover.
  std::map<i64, i64> claims_;
  /// Of all the sure pieces.
  Likeness sure_;
};

}  // namespace tseed
