#include "core/haplotype_map/anchor_chain.hpp"

#include <algorithm>

#include "core/pairwise/chainer.hpp"

namespace tseed {
namespace {

/// A long indel is one event, so its cost grows slowly. It still grows, so that a far copy of a repeat joins no chain.
i64 indel_cost(i64 length) {
  return length == 0 ? 0 : std::min(2 + length, 2 + 4 * static_cast<i64>(bits_for(length)) + length / 128);
}

/// What `next` adds to a chain that ends with `last`, if it can follow.
i64 gain_after(const Block& last, const Block& next) {
  const i64 indel = next.diagonal - last.diagonal;
  const i64 skipped = next.own.begin - last.own.end + std::min<i64>(indel, 0);
  if (-skipped >= std::min(last.length(), next.length())) return Chainer::kNoLink;
  if (skipped == 0 && indel == 0) return next.length();
  // Bases that both sides have between two anchors are most often homologous, only too diverged to hold another.
  constexpr i64 kSkippedPerPoint = 64;
  return next.length() + std::min<i64>(skipped, 0) - (AnchorChain::kDifferenceCost - 1) - indel_cost(std::abs(indel)) -
         std::max<i64>(skipped, 0) / kSkippedPerPoint;
}

}  // namespace

AnchorChain best_chain(std::span<const Block> anchors, const Catalog& catalog) {
  if (anchors.empty()) return {};
  std::vector<u32> strands;
  StrandParts parts(catalog);
  for (const Block& anchor : anchors) strands.push_back(parts.at(anchor.reference().begin).strand);
  std::vector<u32> along_reference(anchors.size());
  std::iota(along_reference.begin(), along_reference.end(), 0);
  std::ranges::sort(along_reference, {}, [&](u32 i) { return std::pair{anchors[i].reference().end, i}; });
  Chainer chainer;
  chainer.link(
      anchors.size(), [&](u32 i) { return anchors[i].length(); },
      [&](u32 j, u32 i) { return strands[j] == strands[i] ? gain_after(anchors[j], anchors[i]) : Chainer::kNoLink; },
      along_reference);
  // Ties go by a hash, so that a row of equal chains is split near its middle and not peeled from one end.
  const auto merit = [&](u32 i) { return std::pair{chainer.gain_to(i), (i + 1) * kHashMultiplier}; };
  u32 last = 0;
  for (u32 i = 1; i < anchors.size(); ++i) last = merit(i) > merit(last) ? i : last;
  AnchorChain chain{{}, chainer.gain_to(last)};
  chainer.trace_back(last, [&](u32 i) { chain.anchors.push_back(anchors[i]); });
  std::ranges::reverse(chain.anchors);
  return chain;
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
