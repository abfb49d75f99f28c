#include "core/migration/sure_segments.hpp"

#include <map>
#include <numeric>
#include <set>

#include "core/index/reference_map.hpp"

namespace tseed {
namespace {

/// Segments this close in the haplotype and in R are one block.
constexpr i64 kBlockGap = 64;
/// A mapped base scores 1. Each segment ends at an indel or a cluster of substitutions, so their number tells how
/// diverged a block is: this cost leaves nothing of one that is a tenth or more away from the reference.
constexpr i64 kSegmentCost = 60;
/// Blocks are chained across gaps up to this long, from this many blocks back.
constexpr i64 kWidestGap = 20000;
constexpr i64 kMostEarlierSegments = 64;
/// A chain is strong with this score, or with that of half its fragment.
constexpr i64 kStrongScore = 3000;
/// A shorter one passes if it is longer than the commonest repeats and scores for nine bases in ten.
constexpr i64 kCleanScore = 400;

struct Block {
  Range segments;
  Range own;
  Range reference;
  i64 weight = 0;
  /// Of the best chain that ends with it.
  i64 score = 0;
  i64 previous = -1;
  bool is_taken = false;
};

/// Chains the blocks of one fragment, and judges the chains from the best down.
class FragmentJudge {
 public:
  FragmentJudge(std::vector<Block>& blocks, i64 fragment_length, i64 reference_length)
      : blocks_(blocks), fragment_length_(fragment_length), reference_length_(reference_length) {}

  /// The numbers of the blocks that are sure.
  std::set<i64> judge() && {
    for (i64 i = 0; i < std::ssize(blocks_); ++i) link(i);
    std::vector<i64> order(blocks_.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](i64 a, i64 b) { return std::pair{blocks_[b].score, a} < std::pair{blocks_[a].score, b}; });
    std::vector<i64> chain;
    for (const i64 last : order) {
      if (blocks_[last].is_taken) continue;
      const i64 score = take_chain(last, chain);
      if (!is_sure(chain, score)) continue;
      for (const i64 member : chain) {
        sure_.insert(member);
        const Range claim = forward(blocks_[member].reference);
        claimed_[claim.begin] = std::max(claimed_[claim.begin], claim.end);
      }
    }
    return std::move(sure_);
  }

 private:
  /// Takes the best stretch of the free blocks that lead to `last`, and returns its score. A strong chain lends its
  /// score to whatever can be linked to it at any cost, and that cost must not count against a good stretch further on.
  i64 take_chain(i64 last, std::vector<i64>& chain) {
    constexpr u64 kLongestDip = 1024;
    chain.clear();
    std::pair<i64, u64> best{blocks_[last].weight, 1};
    for (i64 block = last; block >= 0 && !blocks_[block].is_taken && chain.size() < best.second + kLongestDip;
         block = blocks_[block].previous) {
      chain.push_back(block);
      best = std::max(best, {blocks_[last].score - blocks_[block].score + blocks_[block].weight, chain.size()});
    }
    chain.resize(best.second);
    for (const i64 block : chain) blocks_[block].is_taken = true;
    return best.first;
  }

  void link(i64 number) {
    Block& block = blocks_[number];
    block.score = block.weight;
    for (i64 before = number - 1; before >= std::max<i64>(0, number - kMostEarlierSegments); --before) {
      const Block& other = blocks_[before];
      const i64 own_gap = block.own.begin - other.own.end;
      const i64 reference_gap = block.reference.begin - other.reference.end;
      if (block.reference.end <= other.reference.end || std::max(own_gap, std::abs(reference_gap)) > kWidestGap)
        continue;
      // Bases that map twice count once. An indel is one event, but bases that both sides have and do not share speak
      // against a common origin.
      const i64 shorter = std::min(own_gap, reference_gap);
      const i64 cost = 2 * std::abs(own_gap - reference_gap) / 5 + (shorter < 0 ? -shorter : shorter / 2);
      if (other.score + block.weight - cost <= block.score) continue;
      block.score = other.score + block.weight - cost;
      block.previous = before;
    }
  }

  [[nodiscard]] Range forward(Range bases) const {
    return 2 * bases.begin < reference_length_ ? bases
                                               : Range{reference_length_ - bases.end, reference_length_ - bases.begin};
  }

  /// Whether a better chain already maps to the middle of a block. The block is then an extra copy.
  [[nodiscard]] bool is_contested(const Block& block) const {
    const Range bases = forward(block.reference);
    const i64 middle = std::midpoint(bases.begin, bases.end);
    const auto after = claimed_.upper_bound(middle);
    return after != claimed_.begin() && std::prev(after)->second > middle;
  }

  /// Whether a block interrupts sure ones that lie together in R, and maps outside all that the fragment covers, such
  /// as to another chromosome. No contest could then show that it is a copy.
  [[nodiscard]] bool is_inserted(i64 number) const {
    const auto after = sure_.upper_bound(number);
    if (after == sure_.begin() || after == sure_.end()) return false;
    const i64 gap = blocks_[*after].reference.begin - blocks_[*std::prev(after)].reference.end;
    const Range covered{claimed_.begin()->first, claimed_.rbegin()->second};
    return std::abs(gap) <= kWidestGap && covered.overlap(forward(blocks_[number].reference)) <= 0;
  }

  /// The chain runs from its last block to its first.
  [[nodiscard]] bool is_sure(const std::vector<i64>& chain, i64 score) const {
    for (const i64 member : chain) score -= is_contested(blocks_[member]) ? blocks_[member].own.length() : 0;
    const i64 span = blocks_[chain.front()].own.end - blocks_[chain.back()].own.begin;
    const bool is_strong = score + kSegmentCost >= std::min(kStrongScore, fragment_length_ / 2);
    const bool is_clean = score >= kCleanScore && 10 * (score + kSegmentCost) >= 9 * span;
    return (is_strong || is_clean) && !is_inserted(chain.back());
  }

  std::vector<Block>& blocks_;
  i64 fragment_length_;
  i64 reference_length_;
  std::set<i64> sure_;
  /// From the start to the end of each sure block, on R's forward strand.
  std::map<i64, i64> claimed_;
};

void add_segment(i64 number, Range own, i64 target, std::vector<Block>& blocks) {
  const auto continues = [&](const Block& block) {
    return own.begin - block.own.end <= kBlockGap && target >= block.reference.end &&
           target - block.reference.end <= kBlockGap;
  };
  if (blocks.empty() || !continues(blocks.back())) blocks.push_back({{number, number}, own, {target, target}});
  Block& block = blocks.back();
  block.segments.end = number + 1;
  block.own.end = own.end;
  block.reference.end = target + own.length();
  block.weight += own.length() - kSegmentCost;
}

}  // namespace

void write_sure_segments(IndexImage& image) {
  const Sections& sections = image.sections();
  const PackedArray& starts = sections[Section::kSegmentStarts];
  const PackedArray& targets = sections[Section::kSegmentTargets];
  const PackedArray& fragments = sections[Section::kFragmentStarts];
  PackedVector& sure = image.put(Section::kSureSegments, targets.size(), 1);
  std::vector<Block> blocks;
  u64 segment = 0;
  for (u64 fragment = 0; fragment + 1 < fragments.size(); ++fragment) {
    blocks.clear();
    for (; segment < targets.size() && starts[segment] < fragments[fragment + 1]; ++segment) {
      if (targets[segment] == ReferenceMap::kUnmapped) continue;
      add_segment(static_cast<i64>(segment), {static_cast<i64>(starts[segment]), static_cast<i64>(starts[segment + 1])},
                  static_cast<i64>(targets[segment]), blocks);
    }
    const auto length = static_cast<i64>(fragments[fragment + 1] - fragments[fragment]) - 1;
    for (const i64 block :
         FragmentJudge(blocks, length, static_cast<i64>(sections.parameters.reference_length)).judge()) {
      for (i64 i = blocks[block].segments.begin; i < blocks[block].segments.end; ++i) sure.set(i, 1);
    }
  }
}

}  // namespace tseed
