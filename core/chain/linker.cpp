#include "core/chain/linker.hpp"

#include <numeric>
#include <tuple>

#include "core/chain/scoring.hpp"

namespace tseed {
namespace {

/// Bounds the time for each hit in a satellite.
constexpr u64 kMostPredecessors = 48;
/// A link passes over at most this many bases of both sequences.
constexpr i64 kLongestLink = 5000;

}  // namespace

void Linker::score_endings(std::span<const Hit> hits, i64 read_length) {
  const i64 longest = longest_indel(read_length);
  const i64 reach = longest + std::min(read_length, kLongestLink);
  endings_.resize(hits.size());
  u64 nearest = 0;
  i64 covered_to = 0;
  for (u64 i = 0; i < hits.size(); ++i) {
    const Stripe& own = hits[i].stripe;
    if (i == 0 || hits[i].part.strand != hits[i - 1].part.strand || own.reference().begin > covered_to + reach) {
      nearest = i;
      covered_to = 0;
    }
    covered_to = std::max(covered_to, own.reference().end);
    Ending best{own.read.length(), 0, kNone, false};
    for (u64 j = i; j > nearest && i - j < kMostPredecessors; --j) {
      const Ending& before = endings_[j - 1];
      if (before.best_so_far + own.read.length() <= best.score) break;
      const Stripe& other = hits[j - 1].stripe;
      const i64 indel = std::abs(own.diagonal - other.diagonal);
      const i64 skipped = std::min(own.read.begin - other.read.end, own.reference().begin - other.reference().end);
      const i64 gain = own.read.length() + std::min<i64>(skipped, 0);
      if (gain <= 0 || own.read.begin < other.read.begin || indel > longest || skipped > kLongestLink) continue;
      // An indel inside one occurrence of a seed is that haplotype's own.
      const Vouch& vouch = hits[i].vouch;
      const bool is_known =
          vouch.witness != 0 && vouch.witness == hits[j - 1].vouch.witness && vouch.bases == hits[j - 1].vouch.bases;
      const i64 score = before.score + gain - (is_known ? 0 : indel_penalty(indel) + std::max<i64>(skipped, 0) / 32);
      if (score > best.score) best = {score, 0, static_cast<u32>(j - 1), false};
    }
    best.best_so_far = std::max(best.score, i > nearest ? endings_[i - 1].best_so_far : 0);
    endings_[i] = best;
  }
}

std::span<const Linker::Group> Linker::link(std::span<Hit> hits, i64 read_length) {
  std::sort(hits.begin(), hits.end(), [](const Hit& a, const Hit& b) {
    return std::tuple{a.part.strand, a.stripe.reference().begin, a.stripe.read.begin, a.stripe.read.end,
                      a.vouch.witness} < std::tuple{b.part.strand, b.stripe.reference().begin, b.stripe.read.begin,
                                                    b.stripe.read.end, b.vouch.witness};
  });
  score_endings(hits, read_length);
  order_.resize(hits.size());
  std::iota(order_.begin(), order_.end(), 0);
  std::sort(order_.begin(), order_.end(),
            [&](u32 a, u32 b) { return std::pair{endings_[b].score, a} < std::pair{endings_[a].score, b}; });
  members_.clear();
  groups_.clear();
  for (const u32 last : order_) {
    const i64 first_member = std::ssize(members_);
    u32 hit = last;
    for (; hit != kNone && !endings_[hit].is_taken; hit = endings_[hit].previous) {
      endings_[hit].is_taken = true;
      members_.push_back(hit);
    }
    if (hit == last) continue;
    std::reverse(members_.begin() + first_member, members_.end());
    const i64 score = endings_[last].score - (hit == kNone ? 0 : endings_[hit].score);
    groups_.push_back({{first_member, std::ssize(members_)}, score});
  }
  std::sort(groups_.begin(), groups_.end(), [](const Group& a, const Group& b) {
    return std::pair{b.score, a.members.begin} < std::pair{a.score, b.members.begin};
  });
  return groups_;
}

}  // namespace tseed
