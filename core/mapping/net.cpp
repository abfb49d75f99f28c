#include "core/mapping/net.hpp"

#include <algorithm>
#include <cmath>

namespace tseed {
namespace {

/// A piece must have this many bases, or most of a shorter sequence, after this many are taken off for each difference.
constexpr i64 kShortestPiece = 40;
constexpr i64 kBasesPerDifference = 3;

/// A piece with this many bases, or half of its sequence, is longer than the common repeats.
constexpr i64 kLongPiece = 3000;

/// Flanks that lie within this many bases on the reference were neighbours there.
constexpr i64 kNearFlanks = 20000;

/// The ends of a rearranged stretch and of its flanks may be this far out of place.
constexpr i64 kBreakpointSlack = 500;

/// Claims that lie closer than this are kept as one.
constexpr i64 kShortestVacancy = 64;

}  // namespace

Net::Likeness Net::likeness_of(std::span<const Block> blocks) const {
  Likeness likeness{0, std::ssize(blocks) - 1};
  for (const Block& block : blocks) {
    likeness.bases += block.length();
    likeness.differences += pair_.mismatches(block);
  }
  return likeness;
}

void Net::add(const Piece& piece) {
  const Likeness likeness = likeness_of(piece.blocks);
  if (likeness.bases - kBasesPerDifference * likeness.differences < std::min(kShortestPiece, sequence_.length() * 3 / 4))
    return;
  const bool is_own_place = is_sure(piece, likeness);
  for (const Block& block : piece.blocks) {
    vacate(block.own);
    blocks_.emplace(block.own.end, MappedBlock{block, is_own_place});
    if (is_own_place) claim(pair_.forward_reference(block));
  }
  if (is_own_place) sure_ = {sure_.bases + likeness.bases, sure_.differences + likeness.differences};
}

bool Net::is_sure(const Piece& piece, Likeness likeness) const {
  if (!piece.is_distinct) return false;
  if (is_close(likeness)) return true;
  i64 contested = 0;
  for (const Block& block : piece.blocks) contested += claimed_bases(pair_.forward_reference(block));
  if (2 * contested > likeness.bases) return false;

  const Range first = pair_.forward_reference(piece.blocks.front());
  const Range last = pair_.forward_reference(piece.blocks.back());
  const Range place{std::min(first.begin, last.begin), std::max(first.end, last.end)};
  const std::optional<Range> flanks = place_of_flanks({piece.blocks.front().own.begin, piece.blocks.back().own.end});
  const bool is_inserted = flanks && flanks->length() <= place.length() + kNearFlanks;
  if (is_inserted && Range{flanks->begin - kBreakpointSlack, flanks->end + kBreakpointSlack}.holds(place)) return true;
  // What is inserted from a place that this sequence does not reach may still be there too, so it may be a copy.
  return likeness.bases >= std::min(kLongPiece, sequence_.length() / 2) && (!is_inserted || is_among_claims(place));
}

/// The bound is half as many differences again as the sure pieces have, and two deviations more. Their rate is held
/// between that of two people, and that of two copies of a young repeat.
bool Net::is_close(Likeness likeness) const {
  constexpr double kLeastRate = 0.001;
  constexpr double kMostRate = 0.015;
  const double rate = static_cast<double>(sure_.differences) / static_cast<double>(sure_.bases + 1);
  const double expected = 1.5 * std::clamp(rate, kLeastRate, kMostRate) * static_cast<double>(likeness.bases);
  return static_cast<double>(likeness.differences) <= expected + 2 * std::sqrt(expected);
}

i64 Net::claimed_bases(Range reference) const {
  i64 bases = 0;
  for (auto claim = claims_.upper_bound(reference.begin); claim != claims_.end() && claim->second < reference.end; ++claim)
    bases += reference.overlap({claim->second, claim->first});
  return bases;
}

bool Net::is_among_claims(Range reference) const {
  const auto after = claims_.upper_bound(reference.end);
  if (after == claims_.end() || after == claims_.begin()) return false;
  const auto strand_at = [&](i64 position) { return pair_.catalog().strand_part(position).strand; };
  return strand_at(after->second) == strand_at(std::prev(after)->second);
}

std::optional<Range> Net::place_of_flanks(Range own) const {
  // A sequence that has no place may hold any number of repeats.
  constexpr int kMostSkipped = 64;
  auto before = std::make_reverse_iterator(blocks_.upper_bound(own.begin));
  auto after = blocks_.upper_bound(own.end);
  for (int i = 0; i < kMostSkipped && before != blocks_.rend() && !before->second.is_sure; ++i) ++before;
  for (int i = 0; i < kMostSkipped && after != blocks_.end() && !after->second.is_sure; ++i) ++after;
  if (before == blocks_.rend() || after == blocks_.end() || !before->second.is_sure || !after->second.is_sure)
    return std::nullopt;
  const auto place_of = [&](const Block& block, i64 at) {
    return pair_.forward_reference({{at, at + 1}, block.diagonal}).begin;
  };
  const auto [low, high] = std::minmax(
      {place_of(before->second, before->second.own.end - 1), place_of(after->second, after->second.own.begin)});
  return Range{low, high + 1};
}

void Net::claim(Range reference) {
  auto claim = claims_.lower_bound(reference.begin - kShortestVacancy);
  for (; claim != claims_.end() && claim->second <= reference.end + kShortestVacancy; claim = claims_.erase(claim))
    reference = {std::min(reference.begin, claim->second), std::max(reference.end, claim->first)};
  claims_.emplace_hint(claim, reference.end, reference.begin);
}

void Net::vacate(Range own) {
  for (auto next = blocks_.upper_bound(own.begin); next != blocks_.end() && next->second.own.begin < own.end;) {
    MappedBlock& block = next->second;
    if (block.own.begin < own.begin)
      blocks_.emplace(own.begin, MappedBlock{{{block.own.begin, own.begin}, block.diagonal}, block.is_sure});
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
  const MappedBlock* other = nullptr;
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

std::vector<MappedBlock> Net::blocks() const {
  std::vector<MappedBlock> blocks;
  blocks.reserve(blocks_.size());
  for (const auto& [end, block] : blocks_) blocks.push_back(block);
  return blocks;
}

}  // namespace tseed
