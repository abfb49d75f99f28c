#include "core/mapping/anchor_chain.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <tuple>

namespace tseed {
namespace {

/// An anchor may follow this many before it on the haplotype, which bridges a deletion, and as many before it on the
/// reference, which bridges an insertion.
constexpr u64 kMostPredecessors = 48;

/// A long indel is one event, so its cost grows slowly. It still grows, so that a far copy of a repeat joins no chain.
i64 indel_cost(i64 length) {
  return length == 0 ? 0 : std::min(2 + length, 2 + 4 * static_cast<i64>(bits_for(length)) + length / 128);
}

/// What `next` adds to a chain that ends with `last`, if it can follow.
std::optional<i64> gain_after(const Block& last, const Block& next) {
  const i64 indel = next.diagonal - last.diagonal;
  const i64 skipped = next.own.begin - last.own.end + std::min<i64>(indel, 0);
  if (-skipped >= std::min(last.length(), next.length())) return std::nullopt;
  if (skipped == 0 && indel == 0) return next.length();
  // Bases that both sides have between two anchors are most often homologous, only too diverged to hold another.
  constexpr i64 kSkippedPerPoint = 64;
  return next.length() + std::min<i64>(skipped, 0) - (AnchorChain::kDifferenceCost - 1) - indel_cost(std::abs(indel)) -
         std::max<i64>(skipped, 0) / kSkippedPerPoint;
}

class Chaining {
 public:
  Chaining(std::span<const Block> anchors, const Catalog& catalog) : anchors_(anchors), endings_(anchors.size()) {
    StrandPart part;
    for (u64 i = 0; i < anchors.size(); ++i) {
      const i64 start = anchors[i].reference().begin;
      if (!part.holds({start, start + 1})) part = catalog.strand_part(start);
      endings_[i].strand = part.strand;
    }
    along_reference_.resize(anchors.size());
    std::iota(along_reference_.begin(), along_reference_.end(), 0);
    std::stable_sort(along_reference_.begin(), along_reference_.end(),
                     [&](u64 a, u64 b) { return anchors[a].reference().end < anchors[b].reference().end; });
    for (u64 rank = 0; rank < anchors.size(); ++rank) endings_[along_reference_[rank]].reference_rank = rank;
  }

  AnchorChain best() {
    // Ties go by a hash, so that a row of equal chains is split near its middle and not peeled from one end.
    const auto merit = [&](u64 i) { return std::pair{endings_[i].score, (i + 1) * kHashMultiplier}; };
    u64 last = 0;
    for (u64 i = 0; i < anchors_.size(); ++i) {
      link(i);
      last = merit(i) > merit(last) ? i : last;
    }
    AnchorChain chain{{}, endings_[last].score};
    for (u64 i = last; i != kNone; i = endings_[i].previous) chain.anchors.push_back(anchors_[i]);
    std::reverse(chain.anchors.begin(), chain.anchors.end());
    return chain;
  }

 private:
  static constexpr u64 kNone = ~u64{0};

  struct Ending {
    /// Of the best chain that ends with this anchor, and of any that ends with it or an earlier one.
    i64 score = 0;
    i64 best_so_far = 0;
    u64 previous = kNone;
    u64 reference_rank = 0;
    u32 strand = 0;
  };

  void link(u64 number) {
    Ending& own = endings_[number];
    const i64 length = anchors_[number].length();
    own.score = length;
    const auto offer = [&](u64 other) {
      if (other >= number || endings_[other].score + length <= own.score || endings_[other].strand != own.strand)
        return;
      const std::optional<i64> gain = gain_after(anchors_[other], anchors_[number]);
      if (gain && endings_[other].score + *gain > own.score)
        std::tie(own.score, own.previous) = std::pair{endings_[other].score + *gain, other};
    };
    const auto may_gain = [&](u64 other) {
      return endings_[other].best_so_far + length - AnchorChain::kDifferenceCost >= own.score;
    };
    if (number > 0) offer(number - 1);
    for (u64 back = 2; back <= std::min(number, kMostPredecessors) && may_gain(number - back); ++back)
      offer(number - back);
    for (u64 back = 1; number > 0 && back <= std::min(own.reference_rank, kMostPredecessors) && may_gain(number - 1);
         ++back) {
      offer(along_reference_[own.reference_rank - back]);
    }
    own.best_so_far = std::max(own.score, number > 0 ? endings_[number - 1].best_so_far : 0);
  }

  std::span<const Block> anchors_;
  std::vector<Ending> endings_;
  std::vector<u64> along_reference_;
};

}  // namespace

AnchorChain best_chain(std::span<const Block> anchors, const Catalog& catalog) {
  return anchors.empty() ? AnchorChain{} : Chaining(anchors, catalog).best();
}

i64 rival_score(const AnchorChain& chain, std::span<const Block> anchors, const Catalog& catalog) {
  // Anchors this near the chain's diagonal are other ways through a short tandem repeat.
  constexpr i64 kSameDiagonal = 64;
  const Range span{chain.anchors.front().own.begin, chain.anchors.back().own.end};
  std::vector<Block> others;
  auto beside = chain.anchors.begin();
  for (const Block& anchor : anchors) {
    while (beside + 1 != chain.anchors.end() && beside[1].own.begin <= anchor.own.begin) ++beside;
    if (anchor.own.overlap(span) > 0 && std::abs(anchor.diagonal - beside->diagonal) > kSameDiagonal)
      others.push_back(anchor);
  }
  return best_chain(others, catalog).score;
}

}  // namespace tseed
