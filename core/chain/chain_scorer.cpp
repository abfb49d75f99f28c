#include "core/chain/chain_scorer.hpp"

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

/// How far the vouched seeds that hold a base of the read go each way. Without one, just that base.
Range reach_from(std::span<const Range> vouched, i64 base) {
  const auto first = std::partition_point(vouched.begin(), vouched.end(), [&](Range one) { return one.end <= base; });
  const auto last = std::partition_point(first, vouched.end(), [&](Range one) { return one.begin <= base; });
  return first == last ? Range{base, base + 1} : Range{first->begin, (last - 1)->end};
}

/// What a gap scores on the haplotypes, if their seeds enter it.
std::optional<i64> score_on_haplotypes(const Comparison& comparison, const Stripe& left, const Stripe& right,
                                       std::span<const Range> vouched) {
  // An indel in a repeat could lie anywhere in it, so only a seed that spans the repeat knows of it.
  const i64 right_begin =
      left.diagonal == right.diagonal ? right.read.begin : comparison.match_begin(right.read.begin, right.diagonal);
  const i64 from_left = reach_from(vouched, std::min(left.read.end, right_begin) - 1).end;
  const i64 from_right = reach_from(vouched, right.read.begin).begin;
  const bool enters_left = from_left > left.read.end;
  const bool enters_right = from_right < right_begin;
  if (!enters_left && !enters_right) return std::nullopt;
  const i64 bases = right.read.begin - left.read.end;
  if (enters_left && enters_right && from_right < from_left) return bases;
  const i64 unknown = std::max<i64>(1, std::min(from_right, right.read.begin) - std::max(from_left, left.read.end));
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
  i64 score = 0;
  for (i64 length = 1; length <= std::min(room, kLongestTail); ++length) {
    score += ((best.differences >> (2 * length - 2)) & 1) != 0 ? -kMismatchPenalty : 1;
    const i64 total = score - (length < room ? kClipPenalty : 0);
    if (total > best.score) best = {length, total, best.differences};
  }
  return best;
}

/// Takes a chain past its outermost solid match, and appends the anchor that it then ends with, if that is a new one.
template <bool kLeftward>
void add_tail(const Comparison& comparison, const Stripe& outermost, std::span<const Range> vouched, Candidate& chain,
              std::vector<Stripe>& anchors) {
  constexpr i64 kSign = kLeftward ? -1 : 1;
  const i64 at = kLeftward ? outermost.read.begin : outermost.read.end;
  const Tail tail = best_tail<kLeftward>(comparison, at, outermost.diagonal);
  i64 score = tail.score;
  i64 scored_to = at + kSign * tail.length;
  const Range reach = reach_from(vouched, kLeftward ? at : at - 1);
  if (const i64 known_to = kLeftward ? reach.begin : reach.end; known_to != at) {
    const Tail beyond = best_tail<kLeftward>(comparison, known_to, outermost.diagonal);
    score = std::max(score, kSign * (known_to - at) + beyond.score);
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

void add_chain(const Comparison& comparison, Candidate chain, std::span<const Stripe> matches,
               std::span<const GapScore> gaps, std::span<const Range> vouched, i64 min_score, Candidates& found) {
  chain.anchors.begin = std::ssize(found.anchors);
  add_tail<true>(comparison, matches.front(), vouched, chain, found.anchors);
  found.anchors.insert(found.anchors.end(), matches.begin(), matches.end());
  add_tail<false>(comparison, matches.back(), vouched, chain, found.anchors);
  chain.anchors.end = std::ssize(found.anchors);
  const i64 clips = (chain.scored.begin > 0 ? 1 : 0) + (chain.scored.end < comparison.read().end ? 1 : 0);
  if (chain.score + clips * kClipPenalty < min_score) {
    found.anchors.resize(chain.anchors.begin);
    return;
  }
  const std::span<const Stripe> anchors = found.anchors_of(chain);
  chain.read = {anchors.front().read.begin, anchors.back().read.end};
  chain.reference = {anchors.front().reference().begin, anchors.back().reference().end};

  chain.matched.begin = std::ssize(found.matched);
  for (u64 i = 0; i < matches.size(); ++i) {
    if (matches[i].read.length() >= kContextLength) found.matched.push_back(matches[i].read);
    chain.matches += matches[i].read.length();
    chain.columns += matches[i].read.length();
    if (i == 0) continue;
    chain.matches += gaps[i - 1].matches;
    chain.columns += matches[i].read.begin - matches[i - 1].read.end +
                     std::max<i64>(0, matches[i].diagonal - matches[i - 1].diagonal);
  }
  auto seed =
      std::partition_point(vouched.begin(), vouched.end(), [&](Range one) { return one.end <= chain.read.begin; });
  for (; seed != vouched.end() && seed->begin < chain.read.end; ++seed) found.matched.push_back(*seed);
  keep_outermost(found.matched, chain.matched.begin);
  chain.matched.end = std::ssize(found.matched);
  found.chains.push_back(chain);
}

}  // namespace

TSEED_HOT_LOOP void ChainScorer::add_chains(const Comparison& comparison, u32 strand, std::span<const Stripe> matches,
                                            std::span<const Range> vouched, i64 min_score, Candidates& found) {
  gaps_.clear();
  for (u64 i = 1; i < matches.size(); ++i) {
    GapScore gap = score_gap(comparison, matches[i - 1], matches[i]);
    gap.score =
        std::max(gap.score, score_on_haplotypes(comparison, matches[i - 1], matches[i], vouched).value_or(gap.score));
    gap.score = gap_score_in_read(gap.score, comparison.read().end);
    gaps_.push_back(gap);
  }
  const auto is_bridged = [&](u64 left) {
    const i64 skipped = std::min(matches[left + 1].read.begin - matches[left].read.end,
                                 matches[left + 1].reference().begin - matches[left].reference().end);
    return skipped < kLongestSkip || gaps_[left].score > 0;
  };
  for (u64 first = 0; first < matches.size();) {
    Candidate chain;
    chain.strand = strand;
    u64 last = first;
    i64 score = 0;
    for (u64 i = first; true; ++i) {
      score += matches[i].read.length();
      if (score >= chain.score) std::tie(chain.score, last) = std::pair{score, i};
      if (i + 1 == matches.size() || !is_bridged(i)) break;
      score += gaps_[i].score;
      // Starting afresh would cost a clip, unless this chain has paid for one already.
      if (score + (matches[first].read.begin == 0 ? kClipPenalty : 0) < 0) break;
    }
    add_chain(comparison, chain, matches.subspan(first, last + 1 - first), std::span(gaps_).subspan(first), vouched,
              min_score, found);
    first = last + 1;
  }
}

}  // namespace tseed
