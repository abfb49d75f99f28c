#include "core/chain/candidate_finder.hpp"

#include <limits>
#include <tuple>

#include "core/chain/rival_screen.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

constexpr i64 kCellBases = 64;
/// A group that scores under this fraction of a chain over the same bases is a short repeat inside a long read.
constexpr i64 kNegligible = 32;
/// Tracing may compare each base of a read this often, and do this much more for each locus that a seed may have.
constexpr i64 kWorkPerBase = 16;
constexpr i64 kSpareWorkPerLocus = 1250;
constexpr i64 kSpareWindow = 40000;
/// What a trace costs besides its bases.
constexpr i64 kWorkPerTrace = 64;
/// A trace may drift this far off its outermost guides, and this share of the bases that it then has left.
constexpr i64 kLeastDrift = 64;
constexpr i64 kDriftDivisor = 8;

}  // namespace

i64 CandidateFinder::find(const Stretch& read, std::span<Hit> hits, i64 min_score, u64 most_loci, Candidates& found) {
  found.clear();
  if (hits.size() == 1) {
    guides_.assign(1, {hits[0].stripe, hits[0].vouch.witness});
    trace(read, hits, hits[0], min_score, found);
    return 0;
  }
  for (Hit& hit : hits) hit.is_absorbed = false;
  best_over_.assign(read.range.end / kCellBases + 1, 0);
  i64 work_left = kWorkPerBase * read.range.end + kSpareWorkPerLocus * static_cast<i64>(most_loci);
  for (const Linker::Group& group : linker_.link(hits, read.range.end)) {
    if (!is_worth_tracing(read, hits, group)) continue;
    if (work_left < 0) return std::max<i64>(group.score, 1);
    guides_.clear();
    for (const u32 hit : linker_.members(group)) guides_.push_back({hits[hit].stripe, hits[hit].vouch.witness});
    const u64 known = found.chains.size();
    work_left -= trace(read, hits, hits[linker_.members(group).front()], min_score, found);
    for (const Candidate& chain : std::span(found.chains).subspan(known)) {
      for (i64 cell = chain.read.begin / kCellBases; cell * kCellBases < chain.read.end; ++cell) {
        best_over_[cell] = std::max(best_over_[cell], chain.score);
      }
    }
  }
  return 0;
}

bool CandidateFinder::is_worth_tracing(const Stretch& read, std::span<const Hit> hits,
                                       const Linker::Group& group) const {
  const Hit* fresh = nullptr;
  i64 best = 0;
  Range vouched{read.range.end, 0};
  for (const u32 number : linker_.members(group)) {
    const Hit& hit = hits[number];
    if (hit.vouch.witness != 0) vouched = vouched.hull(hit.vouch.seed);
    const i64 best_here = best_over_[(hit.stripe.read.begin + hit.stripe.read.end) / 2 / kCellBases];
    if (hit.is_absorbed || (!hit.is_sought && kNegligible * group.score < best_here)) continue;
    if (fresh == nullptr || best_here < best) std::tie(fresh, best) = std::pair{&hit, best_here};
  }
  return fresh != nullptr && (best == 0 || !trails(read, *fresh, vouched, best));
}

TSEED_HOT_LOOP bool CandidateFinder::trails(const Stretch& read, const Hit& hit, Range vouched, i64 best_score) const {
  return trails_far_behind(Comparison(read, window_.of(hit.part)), hit.stripe.diagonal, vouched, best_score);
}

i64 CandidateFinder::trace(const Stretch& read, std::span<Hit> hits, const Hit& first, i64 min_score,
                           Candidates& found) {
  // The bound keeps a copied window, for a short group in a very long read, in proportion to the group.
  const i64 furthest = kSpareWindow + kWorkPerBase * (guides_.back().read.end - guides_.front().read.begin);
  const auto room = [&](i64 bases) { return std::min(bases + bases / kDriftDivisor + kLeastDrift, furthest); };
  const Range wanted{guides_.front().reference().begin - room(guides_.front().read.begin),
                     guides_.back().reference().end + room(read.range.end - guides_.back().read.end)};
  const Stretch reference = window_.around(first.part, wanted);
  const Comparison comparison(read, reference);
  trace_matches(comparison, guides_, matches_);
  const i64 setting_up = kWorkPerTrace + (reference.holes.empty() ? 0 : reference.range.length() / kWorkPerBase);
  if (matches_.empty()) return setting_up;
  const i64 hits_passed = absorb(hits, first.part.strand);
  support_.blank.strand = first.part.strand;
  support_.blank.position = first.stripe.reference().begin + first.part.shift;
  scorer_.add_chains(comparison, matches_, support_, min_score, found);
  return setting_up + hits_passed + matches_.back().read.end - matches_.front().read.begin;
}

/// `first` is the first match that does not end before the hit on the reference.
void CandidateFinder::absorb_hit(Hit& hit, u64 first) {
  constexpr i64 kMostMisses = 16;
  bool is_on_trace = false;
  for (i64 i = static_cast<i64>(first), misses = 0; i < std::ssize(matches_) && misses < kMostMisses; ++i) {
    const Stripe& match = matches_[i];
    if (match.reference().begin >= hit.stripe.reference().end) break;
    misses = match.diagonal == hit.stripe.diagonal ? 0 : misses + 1;
    if (misses > 0) continue;
    const bool is_first = !std::exchange(is_on_trace, true);
    if (hit.vouch.witness == 0) break;
    support_.reaches[i] = support_.reaches[i].hull(hit.vouch.bases);
    if (is_first) support_.vouches.push_back({hit.vouch, {i, i}});
    support_.vouches.back().matches.end = i + 1;
    if (is_first && !match.read.holds(hit.vouch.bases)) support_.vouched.push_back(hit.vouch.bases);
  }
  if (!is_on_trace) return;
  hit.is_absorbed = true;
  support_.blank.loci = std::min(support_.blank.loci, hit.loci);
}

/// Marks the hits that share a base with a traced match, and gathers what they vouch for. Returns how many it saw.
i64 CandidateFinder::absorb(std::span<Hit> hits, u32 strand) {
  // A hit may start before the first match, on bases that a haplotype has changed.
  constexpr i64 kMargin = 256;
  const auto place = [](const Hit& hit) { return std::pair{hit.part.strand, hit.stripe.reference().begin}; };
  const auto first = std::partition_point(hits.begin(), hits.end(), [&](const Hit& hit) {
    return place(hit) <
           std::pair{strand, std::min(matches_.front().reference().begin - kMargin, guides_.front().reference().begin)};
  });
  support_.vouched.clear();
  support_.vouches.clear();
  support_.reaches.clear();
  for (const Stripe& match : matches_) support_.reaches.push_back(match.read);
  support_.blank.loci = std::numeric_limits<float>::max();
  auto from = matches_.begin();
  auto hit = first;
  for (; hit != hits.end() && place(*hit) < std::pair{strand, matches_.back().reference().end}; ++hit) {
    const Range bases = hit->stripe.reference();
    while (from->reference().end <= bases.begin) ++from;
    absorb_hit(*hit, from - matches_.begin());
  }
  keep_outermost(support_.vouched);
  if (support_.blank.loci == std::numeric_limits<float>::max()) support_.blank.loci = 1;
  if (support_.vouches.size() > 1) {
    const auto order = [](const Vouch& one) {
      return std::tuple{one.seed.begin, one.seed.end, one.witness, one.bases.begin};
    };
    std::ranges::sort(support_.vouches, {}, order);
  }
  return hit - first;
}

}  // namespace tseed
