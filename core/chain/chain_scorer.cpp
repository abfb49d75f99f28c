#include "core/chain/chain_scorer.hpp"

#include <limits>
#include <optional>
#include <tuple>

#include "core/index/text.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// A chain ends where it would pass over this many bases of both sequences, as at an inversion.
constexpr i64 kLongestSkip = 1000;
/// Past its last solid match, a chain is tried on this many more bases.
constexpr i64 kLongestTail = kBasesPerWord;

/// What a gap scores on the haplotypes, if their seeds enter it. The reaches are those of the two matches.
std::optional<i64> score_on_haplotypes(const Comparison& comparison, const Stripe& left, const Stripe& right,
                                       Range left_reach, Range right_reach) {
  // An indel in a repeat could lie anywhere in it, so only a seed that spans the repeat knows of it.
  Range repeat{right.read.begin, left.read.end};
  if (left.diagonal != right.diagonal)
    repeat = {comparison.match_begin(right.read.begin, right.diagonal),
              comparison.match_end(left.read.end, left.diagonal)};
  const bool enters_left = left_reach.end > repeat.end && left_reach.begin < repeat.begin;
  const bool enters_right = right_reach.begin < repeat.begin && right_reach.end > repeat.end;
  if (!enters_left && !enters_right) return std::nullopt;
  const i64 bases = right.read.begin - left.read.end;
  if (enters_left && enters_right && right_reach.begin < left_reach.end) return bases;
  const i64 known_to = enters_left ? left_reach.end : left.read.end;
  const i64 unknown = std::max<i64>(1, (enters_right ? right_reach.begin : right.read.begin) - known_to);
  return bases - unknown - std::min(kMismatchPenalty * unknown, skip_penalty(unknown, unknown));
}

struct Tail {
  i64 length = 0;
  i64 score = 0;
  u64 differences = 0;
};

/// The best stretch without indels from `at` towards one end of the read. Stopping short of the end costs a clip.
template <bool kLeftward>
Tail best_tail(const Comparison& comparison, i64 at, i64 diagonal) {
  const i64 room = kLeftward ? at : comparison.read().end - at;
  if (room == 0) return {};
  Tail best{0, -kClipPenalty,
            kLeftward ? comparison.differences_before(at, diagonal) : comparison.differences(at, diagonal)};
  const i64 longest = std::min(room, kLongestTail);
  // A stretch that is worth trying ends before a difference, or is the longest.
  u64 rest = best.differences & bits_of_bases({0, longest});
  for (i64 loss = 0; longest - loss > best.score; loss += kEditCost, rest &= rest - 1) {
    const i64 length = rest == 0 ? longest : std::countr_zero(rest) / 2;
    const i64 total = length - loss - (length < room ? kClipPenalty : 0);
    if (total > best.score) best = {length, total, best.differences};
    if (rest == 0) break;
  }
  return best;
}

/// Takes a chain past its outermost solid match, and appends the anchor that it then ends with, if that is a new one.
template <bool kLeftward>
void add_tail(const Comparison& comparison, const Stripe& outermost, Range reach, Candidate& chain,
              std::vector<Stripe>& anchors) {
  constexpr i64 kSign = kLeftward ? -1 : 1;
  const i64 at = kLeftward ? outermost.read.begin : outermost.read.end;
  const Tail tail = best_tail<kLeftward>(comparison, at, outermost.diagonal);
  i64 score = tail.score;
  i64 scored_to = at + kSign * tail.length;
  if (const i64 known_to = kLeftward ? reach.begin : reach.end; kSign * (known_to - at) > 0) {
    const Tail beyond = best_tail<kLeftward>(comparison, known_to, outermost.diagonal);
    score = std::max(score, kSign * (known_to - at) + beyond.score);
    chain.known_gain += score - tail.score;
    scored_to = known_to + kSign * beyond.length;
  }
  chain.score += score;
  (kLeftward ? chain.scored.begin : chain.scored.end) = scored_to;

  const u64 equal = tail.length == 0 ? 0 : ~tail.differences & kLowBitOfEachBase & bits_of_bases({0, tail.length});
  if (equal == 0) return;
  const auto far = static_cast<i64>(std::bit_width(equal) + 1) / 2;
  const auto near = static_cast<i64>(std::bit_width(tail.differences & bits_of_bases({0, far})) + 1) / 2;
  anchors.push_back({kLeftward ? Range{at - far, at - near} : Range{at + near, at + far}, outermost.diagonal});
  chain.matches += std::popcount(equal);
  chain.columns += far;
}

/// Notes who vouches for a chain, and how far their seeds go on past its ends.
void add_support(const Support& support, Range members, i64 read_length, Candidate& chain, Candidates& found) {
  chain.witnesses.begin = std::ssize(found.witnesses);
  Range spelled = chain.scored;
  const Vouch* last = nullptr;
  u64 haplotypes = 0;
  u64 fewest = ~u64{0};
  for (const TracedVouch& vouch : support.vouches) {
    if (vouch.matches.overlap(members) <= 0 || (last != nullptr && last->witness == vouch.witness)) continue;
    if (last != nullptr && last->seed != vouch.seed) fewest = std::min(fewest, std::exchange(haplotypes, 0));
    haplotypes += vouch.haplotypes;
    spelled = spelled.hull(vouch.seed);
    found.witnesses.push_back(vouch.witness);
    last = &vouch;
  }
  chain.witnesses.end = std::ssize(found.witnesses);
  if (chain.witnesses.length() > 1) std::sort(found.witnesses.begin() + chain.witnesses.begin, found.witnesses.end());
  chain.haplotypes = std::min(fewest, haplotypes);
  const i64 spared = kClipPenalty * (clips_of(chain.scored, read_length) - clips_of(spelled, read_length));
  chain.evidence = chain.score + spelled.length() - chain.scored.length() + spared;
}

/// Completes the last chain, which has the score of its matches and gaps, and keeps it if it scores enough.
void add_chain(const Comparison& comparison, Candidate& chain, std::span<const Stripe> traced, Range members,
               const Support& support, i64 min_score, Candidates& found) {
  const std::span<const Stripe> matches = traced.subspan(members.begin, members.length());
  const std::span<const Range> vouched = support.vouched;
  const i64 without_tails = chain.score;
  chain.anchors.begin = std::ssize(found.anchors);
  add_tail<true>(comparison, matches.front(), support.reaches[members.begin], chain, found.anchors);
  found.anchors.insert(found.anchors.end(), matches.begin(), matches.end());
  add_tail<false>(comparison, matches.back(), support.reaches[members.end - 1], chain, found.anchors);
  chain.anchors.end = std::ssize(found.anchors);
  if (std::max(without_tails, chain.score + kClipPenalty * clips_of(chain.scored, comparison.read().end)) < min_score) {
    found.anchors.resize(chain.anchors.begin);
    found.chains.pop_back();
    return;
  }
  const std::span<const Stripe> anchors = found.anchors_of(chain);
  chain.read = {anchors.front().read.begin, anchors.back().read.end};
  chain.reference = {anchors.front().reference().begin, anchors.back().reference().end};

  chain.matched.begin = std::ssize(found.matched);
  for (const Stripe& match : matches) {
    if (match.read.length() >= kShortestContext) found.matched.push_back(match.read);
  }
  auto seed =
      std::partition_point(vouched.begin(), vouched.end(), [&](Range one) { return one.end <= chain.read.begin; });
  for (; seed != vouched.end() && seed->begin < chain.read.end; ++seed) found.matched.push_back(*seed);
  keep_outermost(found.matched, chain.matched.begin);
  chain.matched.end = std::ssize(found.matched);
  add_support(support, members, comparison.read().end, chain, found);
}

/// Where a match would start if it were a chain's first, or end if it were the last. Bases that two matches share went
/// to one of them.
i64 own_begin(const Comparison& comparison, std::span<const Stripe> matches, u64 i) {
  const bool may_share = i > 0 && matches[i - 1].diagonal != matches[i].diagonal;
  return may_share ? comparison.match_begin(matches[i].read.begin, matches[i].diagonal) : matches[i].read.begin;
}

i64 own_end(const Comparison& comparison, std::span<const Stripe> matches, u64 i) {
  const bool may_share = i + 1 < matches.size() && matches[i + 1].diagonal != matches[i].diagonal;
  return may_share ? comparison.match_end(matches[i].read.end, matches[i].diagonal) : matches[i].read.end;
}

}  // namespace

Range ChainScorer::best_stretch(const Comparison& comparison, std::span<const Stripe> matches, u64 first) const {
  const auto fresh_score = [&](u64 i) {
    const i64 begin = own_begin(comparison, matches, i);
    return matches[i].read.begin - begin - (begin > 0 ? kClipPenalty : 0);
  };
  const auto is_bridged = [&](u64 left) {
    const i64 skipped = std::min(matches[left + 1].read.begin - matches[left].read.end,
                                 matches[left + 1].reference().begin - matches[left].reference().end);
    return skipped < kLongestSkip || gaps_[left].score > 0;
  };
  u64 last = first;
  i64 best = std::numeric_limits<i64>::min();
  i64 score = fresh_score(first);
  for (u64 i = first; true; ++i) {
    score += matches[i].read.length();
    const i64 end = own_end(comparison, matches, i);
    const i64 ended = score + end - matches[i].read.end - (end < comparison.read().end ? kClipPenalty : 0);
    if (ended >= best) std::tie(best, last) = std::pair{ended, i};
    if (i + 1 == matches.size() || !is_bridged(i)) break;
    score += gaps_[i].score;
    if (score < fresh_score(i + 1)) break;
  }
  return {static_cast<i64>(first), static_cast<i64>(last + 1)};
}

TSEED_HOT_LOOP void ChainScorer::add_chains(const Comparison& comparison, std::span<Stripe> matches,
                                            const Support& support, i64 min_score, Candidates& found) {
  gaps_.clear();
  for (u64 i = 1; i < matches.size(); ++i) {
    const GapScore plain = score_gap(comparison, matches[i - 1], matches[i]);
    const i64 known = std::max(plain.score, score_on_haplotypes(comparison, matches[i - 1], matches[i],
                                                                support.reaches[i - 1], support.reaches[i])
                                                .value_or(plain.score));
    const i64 score = gap_score_in_read(known, comparison.read().end);
    // However long an indel is, it is one difference.
    const i64 bases = matches[i].read.begin - matches[i - 1].read.end;
    const i64 paired = bases + std::min<i64>(matches[i].diagonal - matches[i - 1].diagonal, 0);
    gaps_.push_back({{score, plain.matches},
                     known - plain.score,
                     std::max<i64>(bases - score - kEditCost * (1 + paired - plain.matches), 0)});
  }
  for (Range members; members.end < std::ssize(matches);) {
    members = best_stretch(comparison, matches, members.end);
    matches[members.begin].read.begin = own_begin(comparison, matches, members.begin);
    matches[members.end - 1].read.end = own_end(comparison, matches, members.end - 1);
    Candidate& chain = found.chains.emplace_back(support.blank);
    for (i64 i = members.begin; i < members.end; ++i) {
      chain.score += matches[i].read.length();
      chain.matches += matches[i].read.length();
      chain.columns += matches[i].read.length();
      if (i == members.begin) continue;
      chain.score += gaps_[i - 1].score;
      chain.known_gain += gaps_[i - 1].known_gain;
      chain.indel_surplus += gaps_[i - 1].indel_surplus;
      chain.matches += gaps_[i - 1].matches;
      chain.columns += matches[i].read.begin - matches[i - 1].read.end +
                       std::max<i64>(0, matches[i].diagonal - matches[i - 1].diagonal);
    }
    add_chain(comparison, chain, matches, members, support, min_score, found);
  }
}

}  // namespace tseed
