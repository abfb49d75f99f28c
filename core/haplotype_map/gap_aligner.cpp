#include "core/haplotype_map/gap_aligner.hpp"

#include <limits>
#include <tuple>

#include "core/haplotype_map/anchor_chain.hpp"
#include "core/haplotype_map/anchor_finder.hpp"

namespace tseed {
namespace {

/// A gap with no more cells than this is aligned whole. A larger one is anchored again, or entered from its ends.
constexpr i64 kMostCells = i64{1} << 19;
constexpr i64 kBand = 96;
/// Anchoring again is tried this many levels deep, on gaps of up to this many bases.
constexpr int kDeepestAnchoring = 2;
constexpr i64 kLongestAnchoredGap = i64{1} << 17;
/// A chain of short anchors that scores less is chance.
constexpr i64 kLeastLocalScore = 30;

/// An anchor with fewer bases may be chance, or one of many ways through a tandem repeat.
constexpr i64 kFirmAnchor = 48;

i64 cells_in(i64 own, i64 reference) { return std::min(own, reference) * (std::abs(own - reference) + 2 * kBand); }

/// The bases of the read over which a path's gain falls most, if that is more than the drop. A long indel is no sign of
/// unrelated bases, so it counts as a short one does.
Range unrelated_bases(const Path& path, const Costs& costs) {
  constexpr i64 kLongestCounted = 8;
  Range unrelated;
  i64 deepest = costs.drop;
  i64 fall = 0;
  i64 peak = 0;
  for (i64 at = path.begin.read; const Edit& edit : path.edits) {
    fall -= kMatchGain * (edit.read - at);
    if (fall <= 0) std::tie(fall, peak) = std::pair<i64, i64>{0, edit.read};
    fall += edit.is_gap() ? costs.deletion(std::min<i64>(edit.length, kLongestCounted)) : edit.loss - kMatchGain;
    at = edit.end().read;
    if (fall > deepest) std::tie(deepest, unrelated) = std::pair{fall, Range{peak, at}};
  }
  return unrelated;
}

}  // namespace

void GapAligner::append(const Block& block, std::vector<Block>& blocks) {
  if (!blocks.empty() && blocks.back().diagonal == block.diagonal && blocks.back().own.end == block.own.begin) {
    blocks.back().own.end = block.own.end;
  } else if (block.length() > 0) {
    blocks.push_back(block);
  }
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is bounded.
void GapAligner::follow(std::span<const Block> anchors, std::vector<Block>& blocks, int depth) {
  for (u64 i = 0; i < anchors.size(); ++i) {
    const Block& last = blocks.back();
    if (i + 1 < anchors.size() && anchors[i].length() < kFirmAnchor && anchors[i].diagonal != last.diagonal &&
        anchors[i].diagonal != anchors[i + 1].diagonal) {
      const i64 own = anchors[i + 1].own.begin - last.own.end;
      const i64 reference = anchors[i + 1].reference().begin - last.reference().end;
      if (std::min(own, reference) > 0 && cells_in(own, reference) <= kMostCells / 4) continue;
    }
    bridge(anchors[i], blocks, depth);
  }
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is bounded.
void GapAligner::bridge(const Block& next, std::vector<Block>& blocks, int depth) {
  Block& last = blocks.back();
  // Bases that both hold go to the later one, which puts the indel between them leftmost.
  last.own.end = std::min({last.own.end, next.own.begin, next.reference().begin - last.diagonal});
  const Range own{last.own.end, next.own.begin};
  const Range reference{last.reference().end, next.reference().begin};
  const i64 paired = std::min(own.length(), reference.length());
  if (paired == 0) return append(next, blocks);

  const bool is_unbroken = pair_.own_fragment(own.begin - 1).end > own.end &&
                           pair_.reference_fragment(reference.begin - 1).end > reference.end;
  if (is_unbroken && last.diagonal == next.diagonal) {
    // Two gaps would cost more than these mismatches do, or these are so sparse that no bases can have shifted.
    const i64 mismatches = pair_.mismatches({own, next.diagonal});
    const Scores& scores = kHaplotypeScores;
    if (mismatches * (scores.match + scores.mismatch) <= 2 * scores.insertion.of(1) + paired / 2) {
      last.own.end = next.own.end;
      return;
    }
  }
  if (is_unbroken && cells_in(own.length(), reference.length()) <= kMostCells) {
    // An indel may belong further left than the anchor ends.
    constexpr i64 kMargin = 24;
    const i64 margin = std::min(kMargin, last.length() - 1);
    last.own.end -= margin;
    align_whole({own.begin - margin, own.end}, {reference.begin - margin, reference.end}, blocks);
    return append(next, blocks);
  }
  if (is_unbroken && depth < kDeepestAnchoring && std::max(own.length(), reference.length()) <= kLongestAnchoredGap &&
      paired > kFirmAnchor) {
    AnchorChain chain = best_chain(find_local_anchors(pair_, own, reference), pair_.catalog());
    if (chain.score >= kLeastLocalScore) {
      chain.anchors.push_back(next);
      return follow(chain.anchors, blocks, depth + 1);
    }
  }
  for (const Block& block : extend(last, false, own, reference)) append(block, blocks);
  const Block reached = blocks.back();
  for (const Block& block : extend(next, true, {reached.own.end, own.end}, {reached.reference().end, reference.end}))
    append(block, blocks);
  append(next, blocks);
}

void GapAligner::append_path(const Path& path, const Comparison& comparison, std::vector<Block>& blocks) {
  path.for_each_stripe(path.read(), [&](const Stripe& stripe) { append(block_of(stripe, comparison), blocks); });
}

void GapAligner::align_whole(Range own, Range reference, std::vector<Block>& blocks) {
  const Comparison comparison = pair_.compare(own, reference);
  filler_.start(comparison, kBand, {});
  filler_.fill_to({own.length(), reference.length()});
  filler_.left_align();
  const Path path = filler_.path();
  const Range unrelated = unrelated_bases(path, comparison.costs);
  for (const Range bases : {Range{0, unrelated.begin}, Range{unrelated.end, own.length()}})
    append_path(path.within(bases), comparison, blocks);
}

std::vector<Block> GapAligner::extend(const Block& from, bool is_leftward, Range own_bounds, Range reference_bounds) {
  const auto beyond = [&](Range bases, Range bounds) {
    return is_leftward ? Range{std::min(bounds.begin, bases.begin), bases.begin}
                       : Range{bases.end, std::max(bounds.end, bases.end)};
  };
  const Range own = beyond(from.own, own_bounds.intersection(pair_.own_fragment(from.own.begin)));
  const Range reference =
      beyond(from.reference(), reference_bounds.intersection(pair_.reference_fragment(from.reference().begin)));
  const Comparison comparison = pair_.compare(own, reference);
  filler_.start(comparison, kBand, is_leftward ? Point{own.length(), reference.length()} : Point{});
  filler_.extend(is_leftward ? kLeftward : kRightward, std::numeric_limits<i64>::max() / 2);
  filler_.left_align();
  std::vector<Block> blocks;
  append_path(filler_.path(), comparison, blocks);
  return blocks;
}

}  // namespace tseed
