#include "core/haplotype_map/haplotype_aligner.hpp"

#include <algorithm>

#include "core/haplotype_map/anchor_chain.hpp"
#include "core/haplotype_map/anchor_finder.hpp"
#include "core/haplotype_map/gap_aligner.hpp"
#include "core/haplotype_map/net.hpp"
#include "core/haplotype_map/segmentation.hpp"

namespace tseed {
namespace {

/// Threads share a sequence by chunks of this many bases, and a chain by parts of this many anchors.
constexpr i64 kChunkBases = i64{1} << 17;
constexpr u64 kPartAnchors = 512;

/// A stretch or an anchor with fewer bases is not worth chaining again.
constexpr i64 kShortestStretch = 48;
constexpr i64 kShortestAnchor = 16;

/// The most that a piece may take from its neighbour. Longer stretches that two places share are rare.
constexpr i64 kLongestContest = i64{1} << 17;
constexpr i64 kShortestContest = 512;

/// Bases that have no place yet.
struct OpenStretch {
  Range own;
  std::vector<Block> anchors;
  AnchorChain chain;

  bool operator<(const OpenStretch& other) const {
    return std::pair{chain.score, other.own.begin} < std::pair{other.chain.score, own.begin};
  }
};

class SequenceAligner {
 public:
  SequenceAligner(const SequencePair& pair, Range sequence, const Workers& workers)
      : pair_(pair), sequence_(sequence), workers_(workers), aligner_(pair), net_(pair, sequence) {}

  std::vector<MappedBlock> align(const std::vector<Block>& anchors) {
    offer({sequence_, anchors, {}});
    while (!open_.empty()) {
      std::pop_heap(open_.begin(), open_.end());
      const OpenStretch stretch = std::move(open_.back());
      open_.pop_back();
      const i64 lead = stretch.chain.score - rival_score(stretch.chain, stretch.anchors, pair_.catalog());
      AlignedPiece piece{align_chain(stretch), lead >= 2 * AnchorChain::kDifferenceCost};
      offer_the_rest(stretch, piece.blocks);
      if (piece.is_distinct) contest_neighbours(stretch.own, piece.blocks);
      net_.add(piece);
    }
    RelativeFinder relatives(pair_, anchors, aligner_);
    return segment_pieces(pair_, net_.pieces(), relatives);
  }

 private:
  void offer(OpenStretch stretch) {
    if (stretch.anchors.empty()) return;
    stretch.chain = best_chain(stretch.anchors, pair_.catalog());
    open_.push_back(std::move(stretch));
    std::push_heap(open_.begin(), open_.end());
  }

  std::vector<Block> align_chain(const OpenStretch& stretch) {
    std::vector<Block> anchors = stretch.chain.anchors;
    const bool is_reversed = pair_.is_reversed(anchors[0]);
    if (is_reversed) pair_.turn(anchors);
    const Range bounds = is_reversed ? pair_.turned(stretch.own) : stretch.own;

    // A part starts with the anchor that the one before ends with, and has the last word on it.
    std::vector<std::vector<Block>> parts(divide_up(anchors.size(), kPartAnchors));
    const auto align_part = [&](u64 part, GapAligner& aligner) {
      const std::span<const Block> rest = std::span(anchors).subspan(part * kPartAnchors);
      parts[part].push_back(rest[0]);
      aligner.follow(rest.subspan(1, std::min(kPartAnchors, rest.size() - 1)), parts[part]);
    };
    if (parts.size() == 1) {
      align_part(0, aligner_);
    } else {
      workers_.run(nullptr, parts.size(), [&](u64 part) {
        GapAligner aligner(pair_);
        align_part(part, aligner);
      });
    }
    std::vector<Block> blocks = aligner_.extend(anchors[0], true, bounds, whole_reference());
    for (const std::vector<Block>& part : parts) {
      if (&part != parts.data()) blocks.back().own.end = part[0].own.begin;
      if (!blocks.empty() && blocks.back().length() == 0) blocks.pop_back();
      for (const Block& block : part) GapAligner::append(block, blocks);
    }
    for (const Block& block : aligner_.extend(blocks.back(), false, bounds, whole_reference()))
      GapAligner::append(block, blocks);
    if (is_reversed) pair_.turn(blocks);
    return blocks;
  }

  /// Offers what lies before, between and after some blocks, with the anchors cut to fit.
  void offer_the_rest(const OpenStretch& stretch, std::span<const Block> blocks) {
    std::vector<OpenStretch> rest;
    for (u64 i = 0; i <= blocks.size(); ++i) {
      const Range own{i == 0 ? stretch.own.begin : blocks[i - 1].own.end,
                      i == blocks.size() ? stretch.own.end : blocks[i].own.begin};
      if (own.length() >= kShortestStretch) rest.push_back({own, {}, {}});
    }
    auto first = rest.begin();
    for (const Block& anchor : stretch.anchors) {
      while (first != rest.end() && first->own.end <= anchor.own.begin) ++first;
      for (auto one = first; one != rest.end() && one->own.begin < anchor.own.end; ++one) {
        const Range shared = anchor.own.intersection(one->own);
        if (shared.length() >= kShortestAnchor) one->anchors.push_back({shared, anchor.diagonal});
      }
    }
    for (OpenStretch& one : rest) offer(std::move(one));
  }

  /// A rearrangement often joins two copies of a repeat, and the earlier piece has then taken all of the joined copy.
  /// A piece that reaches it takes back what it matches better.
  void contest_neighbours(Range stretch, std::vector<Block>& blocks) {
    for (const bool is_leftward : {true, false}) {
      const Block outermost = is_leftward ? blocks.front() : blocks.back();
      const i64 edge = is_leftward ? outermost.own.begin : outermost.own.end;
      if (std::abs(edge - (is_leftward ? stretch.begin : stretch.end)) >= kShortestAnchor) continue;
      std::vector<Block> extension;
      Net::Contest contest;
      for (i64 reach = kShortestContest; reach <= kLongestContest && !contest.is_over; reach *= 4) {
        extension = aligner_.extend(outermost, is_leftward, sequence_.intersection({edge - reach, edge + reach}),
                                    whole_reference());
        if (extension.empty()) break;
        contest = net_.contest(extension, is_leftward);
        contest.is_over |= extension.back().own.end - extension.front().own.begin < reach / 2;
      }
      if (contest.won == 0) continue;
      const i64 origin = is_leftward ? extension.back().own.end : extension.front().own.begin;
      std::vector<Block> joined = is_leftward ? std::vector<Block>() : std::exchange(blocks, {});
      for (const Block& block : extension)
        GapAligner::append({block.own.intersection({origin - contest.won, origin + contest.won}), block.diagonal},
                           joined);
      for (const Block& block : blocks) GapAligner::append(block, joined);
      blocks = std::move(joined);
    }
  }

  [[nodiscard]] Range whole_reference() const { return {0, pair_.catalog().reference_length()}; }

  const SequencePair& pair_;
  Range sequence_;
  const Workers& workers_;
  GapAligner aligner_;
  Net net_;
  /// A heap, with the best chain on top.
  std::vector<OpenStretch> open_;
};

}  // namespace

std::vector<std::vector<MappedBlock>> align_haplotypes(const SequencePair& pair, std::span<const Range> sequences,
                                                       const SampledSuffixes& suffixes, const Workers& workers) {
  std::vector<Range> chunks;
  const std::span<const i64> separators = pair.separators();
  for (u64 i = 1; i < separators.size(); ++i) {
    const Range fragment{separators[i - 1] + 1, separators[i]};
    const auto count = static_cast<i64>(divide_up(fragment.length(), kChunkBases));
    for (i64 chunk = 0; chunk < count; ++chunk) {
      chunks.push_back(
          {fragment.begin + chunk * (fragment.length() / count),
           chunk + 1 == count ? fragment.end : fragment.begin + (chunk + 1) * (fragment.length() / count)});
    }
  }
  std::vector<std::vector<Block>> found(chunks.size());
  workers.run(nullptr, chunks.size(), [&](u64 i) { found[i] = find_anchors(pair, suffixes, chunks[i]); });

  std::vector<std::vector<MappedBlock>> blocks(sequences.size());
  // Threads that the sequences leave idle help within them.
  const Workers helpers(static_cast<u32>(divide_up(workers.threads(), std::max<u64>(sequences.size() / 2, 1))));
  workers.run(nullptr, sequences.size(), [&](u64 i) {
    std::vector<Block> anchors;
    u64 chunk = std::ranges::lower_bound(chunks, sequences[i].begin, {}, &Range::begin) - chunks.begin();
    for (; chunk < chunks.size() && chunks[chunk].end <= sequences[i].end; ++chunk) {
      anchors.insert(anchors.end(), found[chunk].begin(), found[chunk].end());
      release(found[chunk]);
    }
    blocks[i] = SequenceAligner(pair, sequences[i], helpers).align(anchors);
  });
  return blocks;
}

}  // namespace tseed
