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

/// The commonest repeats, such as Alu and the solo LTRs of yeast, are shorter than this.
constexpr i64 kShortRepeat = 400;

/// Flanks that lie within this many bases on the reference were neighbours there.
constexpr i64 kNearFlanks = 20000;

/// The ends of a rearranged stretch and of its flanks may be this far out of place.
constexpr i64 kBreakpointSlack = 500;

/// An extra copy may have this many times the rate of differences that the sure pieces have, and a moved stretch this
/// many.
constexpr double kCopyTimes = 1.5;
constexpr double kMovedTimes = 4;

/// The sure pieces' rate is held between that of two people and that of a young repeat.
constexpr double kLeastRate = 0.001;
constexpr double kMostRate = 0.015;
/// Claims that lie closer than this are kept as one.
constexpr i64 kShortestVacancy = 64;

}  // namespace

void Net::add(const Piece& piece) {
  const Likeness likeness = likeness_of(pair_, piece.blocks);
  if (likeness.bases - kBasesPerDifference * likeness.differences <
      std::min(kShortestPiece, sequence_.length() * 3 / 4))
    return;
  const bool is_own_place = is_sure(piece, likeness);
  const auto is_break = [](const Block& a, const Block& b) {
    const i64 skipped = std::min(b.own.begin - a.own.end, b.reference().begin - a.reference().end);
    return skipped > kShortestPiece && std::abs(b.diagonal - a.diagonal) > kShortestVacancy;
  };
  const auto is_long_indel = [](const Block& a, const Block& b) {
    return std::abs(b.diagonal - a.diagonal) > kShortRepeat / 2;
  };
  for_each_run(piece.blocks, is_break, [&](std::span<const Block> run) {
    const bool is_run_sure = is_own_place && is_proven(likeness_of(pair_, run), kLongPiece);
    for_each_run(run, is_long_indel, [&](std::span<const Block> part) {
      const Likeness own = likeness_of(pair_, part);
      const bool is_part_sure = is_run_sure && is_proven(own, kShortRepeat);
      for (const Block& block : part) put({block, is_part_sure});
      if (is_part_sure) sure_ += own;
    });
  });
}

void Net::put_proven_runs(std::span<const MappedBlock> blocks, Range own, Range reference) {
  const Block left{{own.begin, own.begin}, reference.begin - own.begin};
  const Block right{{own.end, own.end}, reference.end - own.end};
  const auto is_break = [](const Block& a, const Block& b) {
    return std::max(b.own.begin - a.own.end, std::abs(b.reference().begin - a.reference().end)) > kLongPiece / 3;
  };
  for_each_run(std::vector<Block>(blocks.begin(), blocks.end()), is_break, [&](std::span<const Block> run) {
    if (is_break(left, run.front()) && is_break(run.back(), right) && !is_proven(likeness_of(pair_, run), kLongPiece))
      return;
    for (const Block& block : run) put({block, true});
  });
}

/// Any two members of an old family of repeats align for a while, so such a run proves nothing by lying in a chain.
bool Net::is_proven(Likeness run, i64 repeat_length) const {
  constexpr double kOldRepeatRate = 0.07;
  return run.rate() < kOldRepeatRate || run.bases >= std::min(repeat_length, sequence_.length() / 2);
}

void Net::put(const MappedBlock& block) {
  vacate(block.own);
  blocks_.emplace(block.own.end, block);
  if (block.is_sure) claim(pair_.forward_reference(block));
}

bool Net::is_sure(const Piece& piece, Likeness likeness) const {
  if (!piece.is_distinct) return false;
  i64 contested = 0;
  for (const Block& block : piece.blocks) contested += claimed_bases(pair_.forward_reference(block));
  const Range first = pair_.forward_reference(piece.blocks.front());
  const Range last = pair_.forward_reference(piece.blocks.back());
  const Range place{std::min(first.begin, last.begin), std::max(first.end, last.end)};
  const std::optional<Range> flanks = place_of_flanks({piece.blocks.front().own.begin, piece.blocks.back().own.end});
  if (2 * contested > likeness.bases) {
    // The variants of a far copy are not those of the place, so it stands for the place only while it has next to none.
    const bool is_tandem = flanks && flanks->overlap(place) > -kNearFlanks;
    return is_close(likeness, is_tandem ? kCopyTimes * own_rate() : kLeastRate);
  }
  if (is_close(likeness, kCopyTimes * own_rate())) return true;
  const bool is_inserted = flanks && flanks->length() <= place.length() + kNearFlanks;
  if (is_inserted && Range{flanks->begin - kBreakpointSlack, flanks->end + kBreakpointSlack}.holds(place)) return true;
  // What is inserted from a place that this sequence does not reach may still be there too, so it may be a copy.
  return likeness.bases >= std::min(kLongPiece, sequence_.length() / 2) &&
         (!is_inserted || (is_among_claims(place) && is_close(likeness, kMovedTimes * own_rate())));
}

double Net::own_rate() const { return std::clamp(sure_.rate(), kLeastRate, kMostRate); }

/// Two deviations more are allowed.
bool Net::is_close(Likeness likeness, double rate) {
  const double expected = rate * static_cast<double>(likeness.bases);
  return static_cast<double>(likeness.differences) <= expected + 2 * std::sqrt(expected);
}

i64 Net::claimed_bases(Range reference) const {
  i64 bases = 0;
  for (auto claim = claims_.upper_bound(reference.begin); claim != claims_.end() && claim->second < reference.end;
       ++claim)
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
