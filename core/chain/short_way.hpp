#pragma once

#include "core/chain/candidate.hpp"
#include "core/chain/rival_pieces.hpp"
#include "core/index/index.hpp"
#include "core/search/match.hpp"
#include "core/search/read_batch.hpp"

namespace tseed {

/// A read that equals the reference from end to end, or but for one base, in sequence that has no close copy.
struct PlainRead {
  u64 number;
  i64 length;
  /// As in StrandPart, and the offset there of the read's first base.
  u32 strand;
  i64 diagonal;
  /// The base that differs, or the read's length.
  i64 error;
  /// Where its first seed starts in R, and the fewest haplotypes that spell one of its seeds.
  i64 position;
  u64 haplotypes;

  /// The exact matches on the two sides of the error. Either may be empty.
  [[nodiscard]] std::array<Range, 2> sides() const {
    return {Range{0, error}, Range{std::min(error + 1, length), length}};
  }

  /// Replaces the candidates with the one chain that the full way would find. It lacks its depth and its rarity.
  void chain(Candidates& found) const;
};

/// Finds the plain reads of a batch, which most are. Their searches already know their diagonal, so they need no
/// toehold, no look at the map, no linking, no trace and no second search.
class ShortWay {
 public:
  explicit ShortWay(const Index& index) : index_(index), rival_pieces_(index.breaks.repeats()), parts_(index.catalog) {}

  /// Removes their matches, which take_sole_loci() must have seen.
  void take(const ReadBatch& batch, std::span<const ReadBatch::Piece> pieces, i64 min_score,
            std::vector<Match>& matches);

  /// In the order of the batch.
  [[nodiscard]] std::span<const PlainRead> reads() const { return reads_; }

 private:
  bool describe(const ReadBatch& batch, std::span<const Match> seeds, PlainRead& read);
  void drop_repeats(const ReadBatch& batch);

  const Index& index_;
  RivalPieces rival_pieces_;
  StrandParts parts_;
  std::vector<PlainRead> reads_;
  std::vector<Range> to_search_;
};

}  // namespace tseed
