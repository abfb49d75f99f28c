#include "core/indexing/haplotype_mapper.hpp"

namespace tseed {
namespace {

/// A match scores 1.
constexpr i64 kMismatchCost = 3;
/// A diagonal is left when its score falls this far below its best.
constexpr i64 kDropOff = 12;
/// A chain goes on at most this far ahead in either sequence, where this many bases agree and score enough.
constexpr i64 kWidestGap = 64;
constexpr i64 kRejoinBases = 12;
constexpr i64 kRejoinScore = 16;
/// A chain is kept if it scores this much, and is long or else at least 87% identical.
/// The last rule keeps a new copy of an old repeat from being placed on a distant relative.
constexpr i64 kChainScore = 48;
constexpr i64 kLongChain = 1000;

/// Follows a chain one way. All coordinates are distances from the starting point.
class Walk {
 public:
  struct Piece {
    i64 own;
    i64 reference;
    i64 length;
    i64 score;
  };

  struct Side {
    PackedBases bases;
    i64 origin;
    i64 room;
  };

  Walk(Side own, Side reference, bool leftward) : own_(own), reference_(reference), leftward_(leftward) {}

  [[nodiscard]] std::vector<Piece> pieces() const {
    std::vector<Piece> pieces{extend(0, 0)};
    while (const std::optional<Piece> next = rejoin(pieces.back())) {
      Piece& last = pieces.back();
      if (next->own - next->reference == last.own - last.reference) {
        last.length = next->own + next->length - last.own;
        last.score += next->score;
      } else {
        pieces.push_back(*next);
      }
    }
    return pieces;
  }

 private:
  [[nodiscard]] i64 agreement(i64 own, i64 reference, i64 limit) const {
    return leftward_
               ? common_suffix(own_.bases, own_.origin - own, reference_.bases, reference_.origin - reference, limit)
               : common_prefix(own_.bases, own_.origin + own, reference_.bases, reference_.origin + reference, limit);
  }

  [[nodiscard]] Piece extend(i64 own, i64 reference) const {
    const i64 room = std::min(own_.room - own, reference_.room - reference);
    Piece best{own, reference, 0, 0};
    for (i64 done = 0, score = 0; done < room && score > best.score - kDropOff; ++done, score -= kMismatchCost) {
      const i64 matches = agreement(own + done, reference + done, room - done);
      done += matches;
      score += matches;
      if (score > best.score) best = {own, reference, done, score};
    }
    return best;
  }

  /// The nearest good piece after `last`.
  [[nodiscard]] std::optional<Piece> rejoin(const Piece& last) const {
    const i64 own = last.own + last.length;
    const i64 reference = last.reference + last.length;
    const i64 own_gap = std::min(kWidestGap, own_.room - own - kRejoinScore);
    const i64 reference_gap = std::min(kWidestGap, reference_.room - reference - kRejoinScore);
    for (i64 total = 1; total <= own_gap + reference_gap; ++total) {
      for (i64 skip = std::max<i64>(0, total - reference_gap); skip <= std::min(total, own_gap); ++skip) {
        if (agreement(own + skip, reference + total - skip, kRejoinBases) < kRejoinBases) continue;
        const Piece piece = extend(own + skip, reference + total - skip);
        if (piece.score >= kRejoinScore) return piece;
      }
    }
    return std::nullopt;
  }

  Side own_;
  Side reference_;
  bool leftward_;
};

/// The chain through bases[at] on a diagonal, within [begin, end), and its score.
std::pair<std::vector<MappedSegment>, i64> chain_through(PackedBases bases, i64 begin, i64 end, i64 at, i64 diagonal,
                                                         const Catalog& catalog) {
  const i64 there = at + diagonal;
  const auto [reference_begin, reference_end] = catalog.reference_fragment(there);
  const Walk left({bases, at, at - begin}, {catalog.reference(), there, there - reference_begin}, true);
  const Walk right({bases, at, end - at}, {catalog.reference(), there, reference_end - there}, false);
  std::vector<MappedSegment> chain;
  i64 score = 0;
  for (const Walk::Piece& piece : left.pieces()) {
    chain.push_back({at - piece.own - piece.length, at - piece.own, diagonal + piece.own - piece.reference});
    score += piece.score;
  }
  std::reverse(chain.begin(), chain.end());
  for (const Walk::Piece& piece : right.pieces()) {
    if (piece.own == 0 && piece.reference == 0) {
      chain.back().end += piece.length;
    } else {
      chain.push_back({at + piece.own, at + piece.own + piece.length, diagonal + piece.reference - piece.own});
    }
    score += piece.score;
  }
  return {chain, score};
}

}  // namespace

std::vector<MappedSegment> map_fragment(PackedBases bases, i64 begin, i64 end, const Catalog& catalog,
                                        const MappingAnchors& anchors) {
  std::vector<MappedSegment> segments;
  i64 mapped_to = begin;
  for (i64 window = begin; window + anchors.window() <= end; window += MappingAnchors::kKmersPerWindow) {
    const MappingAnchors::Minimizer minimizer = anchors.minimizer(bases, window);
    const std::optional<MappingAnchors::Anchor> anchor = anchors.find(minimizer);
    if (!anchor || anchor->repeated) continue;
    const i64 there = window + anchor->diagonal;
    if (common_prefix(bases, window, catalog.reference(), there, anchors.window()) < anchors.window()) continue;

    const auto [chain, score] = chain_through(bases, mapped_to, end, minimizer.start, anchor->diagonal, catalog);
    const i64 span = chain.back().end - chain.front().start;
    if (score >= std::min(kChainScore, (end - begin) * 3 / 4) && (span >= kLongChain || 2 * score >= span)) {
      segments.insert(segments.end(), chain.begin(), chain.end());
      mapped_to = chain.back().end;
    }
    window = std::max(window, chain.back().end - MappingAnchors::kKmersPerWindow);
  }
  return segments;
}

}  // namespace tseed
