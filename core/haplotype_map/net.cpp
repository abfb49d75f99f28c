#include "core/haplotype_map/net.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace tseed {
namespace {

/// A piece must have this many bases, or most of a shorter sequence, after this many are taken off for each difference.
constexpr i64 kShortestPiece = 40;
constexpr i64 kBasesPerDifference = 3;

}  // namespace

void Net::add(const AlignedPiece& piece) {
  const Likeness likeness = likeness_of(pair_, piece.blocks);
  if (likeness.bases - kBasesPerDifference * likeness.differences <
      std::min(kShortestPiece, sequence_.length() * 3 / 4))
    return;
  for (const Block& block : piece.blocks) {
    vacate(block.own);
    blocks_.emplace(block.own.end, HeldBlock{block, pieces_.size()});
  }
  pieces_.push_back({{}, piece.is_distinct});
}

void Net::vacate(Range own) {
  for (auto next = blocks_.upper_bound(own.begin); next != blocks_.end() && next->second.own.begin < own.end;) {
    HeldBlock& block = next->second;
    if (block.own.begin < own.begin)
      blocks_.emplace(own.begin, HeldBlock{{{block.own.begin, own.begin}, block.diagonal}, block.piece});
    if (block.own.end > own.end) {
      block.own.begin = own.end;
      return;
    }
    next = blocks_.erase(next);
  }
}

Net::Contest Net::contest(std::span<const Block> extension, bool is_leftward) const {
  // One difference may be a mutation, and two that agree hardly are.
  i64 best_lead = 1;
  constexpr i64 kHopelessDeficit = 6;
  i64 lead = 0;
  i64 won = 0;
  const i64 origin = is_leftward ? extension.back().own.end : extension.front().own.begin;
  const Block* other = nullptr;
  for (u64 i = 0; i < extension.size(); ++i) {
    const Block& block = extension[is_leftward ? extension.size() - 1 - i : i];
    lead -= i > 0 ? 1 : 0;
    for (i64 done = 0; done < block.length(); ++done) {
      const i64 at = is_leftward ? block.own.end - 1 - done : block.own.begin + done;
      if (other == nullptr || !other->own.holds({at, at + 1})) {
        const auto holder = blocks_.upper_bound(at);
        if (holder == blocks_.end() || holder->second.own.begin > at) continue;
        lead += std::exchange(other, &holder->second) != nullptr ? 1 : 0;
      }
      const auto matches = [&](const Block& one) { return pair_.own()[at] == pair_.reference()[at + one.diagonal]; };
      lead += i64{matches(block)} - i64{matches(*other)};
      if (lead > best_lead) std::tie(best_lead, won) = std::pair{lead, is_leftward ? origin - at : at + 1 - origin};
      if (lead < best_lead - kHopelessDeficit) return {won, true};
    }
  }
  return {won, false};
}

std::vector<AlignedPiece> Net::pieces() const {
  std::vector<AlignedPiece> pieces = pieces_;
  for (const auto& [end, block] : blocks_) pieces[block.piece].blocks.push_back(block);
  std::erase_if(pieces, [](const AlignedPiece& piece) { return piece.blocks.empty(); });
  return pieces;
}

}  // namespace tseed
