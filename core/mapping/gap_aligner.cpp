#include "core/mapping/gap_aligner.hpp"

#include <algorithm>

#include "core/mapping/anchor_chain.hpp"
#include "core/mapping/anchor_finder.hpp"

namespace tseed {
namespace {

constexpr dp::Scores kScores = GapAligner::kScores;

/// A gap with no more cells than this is aligned whole. A larger one is anchored again, or entered from its ends.
constexpr i64 kMostCells = i64{1} << 19;
constexpr int kBand = 100;
/// Anchoring again is tried this many levels deep, on gaps of up to this many bases.
constexpr int kDeepestAnchoring = 2;
constexpr i64 kLongestAnchoredGap = i64{1} << 17;
/// A chain of short anchors that scores less is chance.
constexpr i64 kLeastLocalScore = 30;

/// Bases on which the score falls by more than this are not homologous. About 150 random ones lose as much.
constexpr int kDrop = 100;

/// An anchor with fewer bases may be chance, or one of many ways through a tandem repeat.
constexpr i64 kFirmAnchor = 48;

i64 cells_in(i64 own, i64 reference) { return std::min(own, reference) * (std::abs(own - reference) + 2 * kBand); }

/// Calls visit(own bases before, reference bases before, length) for each stretch of a path that has no gap.
template <class Visit>
void for_each_match(const dp::Path& path, Visit visit) {
  i64 own = 0;
  i64 reference = 0;
  for (const dp::Step step : path.steps) {
    if (step.kind == dp::Step::kMatch) visit(own, reference, i64{step.length});
    own += step.query_bases();
    reference += step.target_bases();
  }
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
    if (mismatches * (kScores.match + kScores.mismatch) <= 2 * kScores.insertion.of(1) + paired / 2) {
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

void GapAligner::load(Range own, Range reference, bool is_reversed) {
  own_codes_.resize(own.length());
  reference_codes_.resize(reference.length());
  pair_.own().unpack(own.begin, own_codes_);
  pair_.reference().unpack(reference.begin, reference_codes_);
  if (!is_reversed) return;
  std::reverse(own_codes_.begin(), own_codes_.end());
  std::reverse(reference_codes_.begin(), reference_codes_.end());
}

void GapAligner::align_whole(Range own, Range reference, std::vector<Block>& blocks) {
  load(own, reference, false);
  const dp::Path path = pairwise_.global(own_codes_, reference_codes_, kBand);
  std::vector<Block> found;
  for_each_match(path, [&](i64 own_at, i64 reference_at, i64 length) {
    const i64 start = own.begin + own_at;
    found.push_back({{start, start + length}, reference.begin + reference_at - start});
  });
  if (path.score < kScores.match * own.length() - kDrop) drop_unrelated(found);
  for (const Block& block : found) append(block, blocks);
}

/// Removes the stretch over which the score falls most, if that is too far. A long indel is no sign of unrelated bases,
/// so it counts as a short one does.
void GapAligner::drop_unrelated(std::vector<Block>& blocks) const {
  constexpr i64 kLongestCounted = 8;
  i64 score = 0;
  std::pair<i64, i64> peak{0, 0};
  i64 deepest = kDrop;
  Range dropped;
  for (u64 i = 0; i < blocks.size(); ++i) {
    const Block& block = blocks[i];
    if (i == 0) peak.second = block.own.begin;
    if (i > 0)
      score -= kScores.insertion.of(std::min(std::abs(block.diagonal - blocks[i - 1].diagonal), kLongestCounted));
    for (i64 at = block.own.begin; at < block.own.end; ++at) {
      score += kScores.of(pair_.own()[at], pair_.reference()[at + block.diagonal]);
      if (score > peak.first) peak = {score, at + 1};
      if (peak.first - score > deepest)
        std::tie(deepest, dropped) = std::pair{peak.first - score, Range{peak.second, at + 1}};
    }
  }
  if (dropped.length() == 0) return;
  for (const Block& block : std::exchange(blocks, {})) {
    append({{block.own.begin, std::clamp(dropped.begin, block.own.begin, block.own.end)}, block.diagonal}, blocks);
    append({{std::clamp(dropped.end, block.own.begin, block.own.end), block.own.end}, block.diagonal}, blocks);
  }
}

/// Whether an extension plainly goes through a window without a gap. In a satellite it does so for many kilobases.
/// Leaving the diagonal and coming back costs more than three mismatches, and those here lie too far apart for one
/// detour to avoid more. An indel that has no way back would show at the far end.
bool GapAligner::keeps_diagonal(const Block& window, bool is_leftward) const {
  constexpr i64 kStretch = 64;
  constexpr i64 kMostMismatches = 2;
  constexpr i64 kExactEnd = 16;
  const auto [begin, end] = window.own;
  const auto mismatches_in = [&](Range bases) {
    return pair_.mismatches({bases.intersection(window.own), window.diagonal});
  };
  if (window.length() < kStretch ||
      mismatches_in(is_leftward ? Range{begin, begin + kExactEnd} : Range{end - kExactEnd, end}) > 0)
    return false;
  for (i64 at = begin; at < end; at += kStretch / 2) {
    if (mismatches_in({at, at + kStretch}) > kMostMismatches) return false;
  }
  return true;
}

std::vector<Block> GapAligner::extend(const Block& from, bool is_leftward, Range own_bounds, Range reference_bounds) {
  const auto room_in = [&](Range bases, Range bounds, Range fragment) {
    return is_leftward ? bases.begin - std::max(bounds.begin, fragment.begin)
                       : std::min(bounds.end, fragment.end) - bases.end;
  };
  i64 own_room = room_in(from.own, own_bounds, pair_.own_fragment(from.own.begin));
  i64 reference_room = room_in(from.reference(), reference_bounds, pair_.reference_fragment(from.reference().begin));
  const i64 sign = is_leftward ? -1 : 1;
  const auto next_bases = [&](i64 at, i64 length) {
    return is_leftward ? Range{at - length, at} : Range{at, at + length};
  };
  i64 own = is_leftward ? from.own.begin : from.own.end;
  i64 reference = own + from.diagonal;
  std::vector<Block> blocks;
  // A window at a time, so that the band can follow a drifting diagonal.
  constexpr i64 kWindow = 1024;
  for (bool goes_on = true; goes_on;) {
    const i64 paired = std::min({own_room, reference_room, kWindow});
    const dp::Step straight{dp::Step::kMatch, static_cast<u32>(paired)};
    dp::Path path{{&straight, 1}, paired, paired};
    if (!spares_matrices_ || !keeps_diagonal({next_bases(own, paired), reference - own}, is_leftward)) {
      load(next_bases(own, std::min(own_room, kWindow)), next_bases(reference, std::min(reference_room, kWindow)),
           is_leftward);
      path = pairwise_.extend(own_codes_, reference_codes_, {.band = kBand, .drop = kDrop, .is_reversed = is_leftward});
    }
    for_each_match(path, [&](i64 own_at, i64 reference_at, i64 length) {
      blocks.push_back({next_bases(own + sign * own_at, length), reference - own + sign * (reference_at - own_at)});
    });
    own += sign * path.query_bases;
    reference += sign * path.target_bases;
    own_room -= path.query_bases;
    reference_room -= path.target_bases;
    goes_on = path.query_bases > kWindow / 2;
  }
  if (is_leftward) std::reverse(blocks.begin(), blocks.end());
  return blocks;
}

}  // namespace tseed
