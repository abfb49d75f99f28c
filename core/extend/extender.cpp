#include "core/extend/extender.hpp"

#include "core/locate/locator.hpp"
#include "core/pairwise/diagonal_tests.hpp"

namespace tseed {
namespace {

/// A link passes over at most this many bases of both sequences, which bounds its matrix.
constexpr i64 kLongestSkip = 5000;

/// Whether a haplotype has the indel between two hits. Where it goes back on the reference, as in a tandem duplication,
/// a split could show more of the read, so that is left to compete.
bool is_known_link(const Hit& left, const Hit& right) {
  return left.voucher == right.voucher && left.voucher != Hit::kNoVoucher &&
         left.stripe.reference().overlap(right.stripe.reference()) < GapFiller::kSolidMatch;
}

/// The bases between two hits most likely match too. So a chain gains by the bases that it spans, and a hit adds only
/// what its rarity tells: in a repeat, a long match to another copy cannot pay for a detour.
i64 gain_after(const Profile& profile, const Hit& last, const Hit& next) {
  constexpr float kUniqueHit = 48;
  constexpr i64 kBasesPerDrift = 16;
  const i64 shift = next.stripe.diagonal - last.stripe.diagonal;
  const i64 advance = next.stripe.read.end - last.stripe.read.end + std::min<i64>(shift, 0);
  const i64 skipped = std::max<i64>(advance - next.stripe.read.length(), 0);
  if (advance <= 0 || skipped > kLongestSkip || next.stripe.read.begin < last.stripe.read.begin)
    return Chainer::kNoLink;
  const bool is_known = is_known_link(last, next);
  // The copy that a sampled hit should have followed may be missing.
  const bool is_sampled = std::max(last.stands_for, next.stands_for) > 1;
  const i64 indel = std::max<i64>(std::abs(shift) - skipped / kBasesPerDrift, 0);
  if (std::abs(shift) > profile.longest_indel ||
      (!is_known && (std::abs(shift) > profile.band || (is_sampled && indel > 0))))
    return Chainer::kNoLink;
  return kMatchGain * advance - skipped +
         static_cast<i64>((kUniqueHit + 2 * static_cast<float>(advance - skipped)) / next.loci) -
         (is_known ? 0 : profile.costs.shift(shift > 0 ? indel : -indel));
}

/// An outer hit beyond an indel may be chance, or another way through a repeat. So an end is left to the extension,
/// up to where enough unique hits vouch for the path.
std::span<const Hit> firm_part(std::span<const Hit> hits) {
  constexpr float kFirm = 3;
  const auto longest = std::ranges::max_element(
      hits, {}, [](const Hit& hit) { return static_cast<float>(hit.stripe.read.length()) / hit.stands_for; });
  const auto firm_end = [&](auto outermost, int inward) {
    auto end = outermost;
    float weight = 0;
    for (auto hit = outermost; hit != longest && (weight += 1 / hit->loci) < kFirm; hit += inward) {
      if (hit->stripe.diagonal != hit[inward].stripe.diagonal && !is_known_link(*hit, hit[inward])) end = hit + inward;
    }
    return end;
  };
  return {firm_end(hits.begin(), 1), firm_end(hits.end() - 1, -1) + 1};
}

/// Hits that were sought as rivals do not change a place that a short read has already. So its alignment is the same
/// whether or not that search was needed.
bool adds_nothing(const Query& query, std::span<const u32> chain) {
  const auto is_absorbed = [&](u32 i) { return query.clues.hits[i].is_absorbed; };
  const auto is_idle = [&](u32 i) {
    return is_absorbed(i) || (query.clues.hits[i].is_sought && !query.profile->is_for_long_reads);
  };
  return std::ranges::any_of(chain, is_absorbed) && std::ranges::all_of(chain, is_idle);
}

}  // namespace

Range Extender::align(Query& query, std::span<const Hit> anchors, i64 slack, Candidates& found) {
  const Hit& first = anchors.front();
  const Stripe& last = anchors.back().stripe;
  // The bound keeps a copied window, for a short chain in a very long read, in proportion to the chain.
  const i64 furthest = 8 * (kLongestSkip + last.read.end - first.stripe.read.begin);
  const auto room = [&](i64 bases) { return std::min(bases + bases / 8 + 2 * kLaneCount, furthest); };
  const Range wanted{first.stripe.reference().begin - room(first.stripe.read.begin),
                     last.reference().end + room(query.length - last.read.end)};
  const Comparison comparison = query.against(window_.around(first.position(), wanted), first.is_reverse());
  filler_.start(comparison, query.profile->extension_band(), first.stripe.begin());
  for (const Hit& anchor : anchors) filler_.add(anchor.stripe);
  for (const Direction direction : {kRightward, kLeftward}) {
    slack = filler_.extend(direction, slack);
    if (slack < 0) return {first.stripe.read.begin, last.read.end};
  }
  filler_.straighten(query.profile->shortest_doubted_gap());
  filler_.left_align();
  const Range kept = appraiser_.add(query, first.strand, first.position(), filler_.path(), found);
  if (!query.profile->is_for_long_reads) return kept;
  for (const Direction direction : {kRightward, kLeftward}) try_straighter(query, comparison, first, direction, found);
  return kept;
}

/// In a tandem array, the anchors beyond a long indel may all lie on a neighbouring copy. So the path also goes
/// straight on at its outermost one, for as long as that does better. Elsewhere such an extension soon drops.
void Extender::try_straighter(Query& query, const Comparison& comparison, const Hit& anchor, Direction direction,
                              Candidates& found) {
  const auto is_long = [](const Edit& edit) { return edit.length >= GapFiller::kSolidMatch; };
  // Left-aligning may lose a little again, so each turn must beat the best so far, or the turns might never end.
  for (i64 best = filler_.path().gain();;) {
    const Path path = filler_.path();
    const auto first = std::ranges::find_if(path.edits, is_long);
    if (first == path.edits.end()) return;
    const Edit& last = *std::find_if(path.edits.rbegin(), path.edits.rend(), is_long);
    const Path inner =
        path.within(direction == kRightward ? Range{0, last.read} : Range{first->end().read, query.length});
    straighter_.start(comparison, query.profile->extension_band(), inner.begin);
    straighter_.add(inner);
    straighter_.extend(direction, kNoLimit);
    const i64 gain = straighter_.path().gain();
    if (gain <= std::max(std::exchange(best, gain), path.gain())) return;
    straighter_.left_align();
    appraiser_.add(query, anchor.strand, anchor.position(), straighter_.path(), found);
    filler_.start(comparison, query.profile->extension_band(), straighter_.path().begin);
    filler_.add(straighter_.path());
  }
}

TSEED_HOT_LOOP void Extender::extend_guess(Query& query, const Hit& guess, i64 slack, Candidates& found) {
  const i64 diagonal = guess.stripe.diagonal;
  const i64 start = diagonal + guess.shift;
  query.clues.diagonal =
      (guess.is_reverse() ? mirror(start, query.length, catalog_.reference_length()) : start) - query.origin;
  const Comparison comparison = query.against(window_.fragment_at(guess.position()), guess.is_reverse());
  if (kMatchGain * query.length >= 2 * query.profile->least_gain && lies_plainly(comparison, diagonal, found.edits)) {
    appraiser_.add_first(query, guess, found);
  } else {
    found.edits.clear();
    // Past an indel, a few differences seem to lie on the diagonal by chance.
    const i64 most = slack + query.costs().substitution();
    if (slack == kNoLimit || least_loss_on(comparison, diagonal, query.whole(), most) <= most)
      align(query, {&guess, 1}, slack, found);
  }
}

i64 Extender::gapless_gain(const Comparison& comparison, const Stripe& stripe) {
  filler_.start(comparison, 0, stripe.begin());
  filler_.follow(stripe.read.length());
  return filler_.gapless_gain();
}

/// Most copies of a repeat, and most short matches in a window, are ruled out on their first diagonal.
TSEED_HOT_LOOP bool Extender::is_hopeless(const Query& query, const Chain& chain, i64 slack) {
  const std::span<const u32> members = members_of(chain);
  const Hit& first = query.clues.hits[members.front()];
  const Hit& last = query.clues.hits[members.back()];
  if (query.profile->is_for_long_reads || first.stripe.diagonal != last.stripe.diagonal) return false;
  const Comparison comparison = query.against(window_.fragment_at(first.position()), first.is_reverse());
  i64 anchored = 0;
  for (const u32 member : members) anchored += query.clues.hits[member].stripe.read.length();
  if (kMatchGain * anchored < query.profile->least_gain) {
    // An indel may cut a place in two, but then one side has half of what it must gain.
    const i64 whole = kMatchGain * query.length;
    const i64 least = std::min(query.profile->least_gain, whole);
    const Stripe anchors{{first.stripe.read.begin, last.stripe.read.end}, first.stripe.diagonal};
    if (gapless_gain(comparison, anchors) < std::clamp((whole - slack) / 2, 3 * least / 4, 3 * least / 2)) return true;
  }
  if (slack == kNoLimit) return false;
  const i64 before = least_loss_on(comparison, first.stripe.diagonal, {0, first.stripe.read.begin}, slack);
  return before +
             least_loss_on(comparison, first.stripe.diagonal, {last.stripe.read.end, query.length}, slack - before) >
         slack;
}

void Extender::queue(const Query& query, i64 first_member) {
  Chain chain{{first_member, std::ssize(members_)}, 0};
  if (chain.members.length() == 0) return;
  for (const u32 member : members_of(chain)) {
    const Hit& hit = query.clues.hits[member];
    chain.strength += static_cast<float>(hit.stripe.read.length()) / hit.loci;
  }
  chains_.push_back(chain);
  std::ranges::push_heap(chains_, {}, &Chain::strength);
}

TSEED_HOT_LOOP void Extender::chain_new_hits(Query& query) {
  std::vector<Hit>& hits = query.clues.hits;
  fresh_.clear();
  members_.clear();
  chains_.clear();
  for (u32 i = 0; i < hits.size(); ++i) {
    if (!std::exchange(hits[i].is_chained, true)) fresh_.push_back(i);
  }
  if (std::ranges::all_of(fresh_, [&](u32 i) { return hits[i].is_absorbed; })) return;
  const auto parts_from_next = [&](u32 i, u32 next) {
    return hits[i].strand != hits[next].strand || hits[i].stripe.diagonal != hits[next].stripe.diagonal ||
           hits[i].stripe.read.end >= hits[next].stripe.read.end ||
           hits[next].stripe.read.begin - hits[i].stripe.read.end > kLongestSkip;
  };
  if (!query.profile->is_for_long_reads && std::ranges::adjacent_find(fresh_, parts_from_next) == fresh_.end()) {
    members_.assign(fresh_.begin(), fresh_.end());
    return queue(query, 0);
  }
  const i64 reach = query.length + query.profile->longest_indel;
  const auto alone = [&](u32 i) { return kMatchGain * hits[fresh_[i]].stripe.read.length(); };
  const auto after = [&](u32 j, u32 i) {
    const Hit& last = hits[fresh_[j]];
    const Hit& next = hits[fresh_[i]];
    return last.strand != next.strand || next.stripe.reference().begin - last.stripe.reference().begin > reach
               ? Chainer::kOutOfReach
               : gain_after(*query.profile, last, next);
  };
  chainer_.link(fresh_.size(), alone, after);
  const Lists<u32>& chains = chainer_.take_chains();
  for (u64 i = 0; i + 1 < chains.starts.size(); ++i) {
    const i64 first = std::ssize(members_);
    for (const u32 item : chains[i]) members_.push_back(fresh_[item]);
    queue(query, first);
  }
}

/// Such a read has a MAPQ of 0, unless a place is about as good as its stray.
bool Extender::is_far_off_reference(const Query& query, const Candidates& found, const Candidate& best) const {
  if (query.profile->is_for_long_reads || query.clues.strays.empty()) return false;
  const Range stray = query.clues.longest_stray().unplaced.intersection(best.given(query));
  return kMatchGain * stray.length() - found.gain_within(query, best, stray) > 2 * margin_;
}

std::optional<i64> Extender::slack_for(const Query& query, const Chain& chain, const Candidates& found) const {
  const std::vector<Hit>& hits = query.clues.hits;
  const std::span<const u32> members = members_of(chain);
  const Hit& first = hits[members.front()];
  const Range span =
      query.on_strand({first.stripe.read.begin, hits[members.back()].stripe.read.end}, first.is_reverse());
  const Candidate* best = nullptr;
  for (const Candidate& candidate : found.all) {
    if (candidate.given(query).overlap(span) + GapFiller::kSolidMatch > span.length() &&
        (best == nullptr || candidate.gain > best->gain))
      best = &candidate;
  }
  if (best == nullptr) return kNoLimit;
  i64 anchored = 0;
  bool is_sought = false;
  for (const u32 member : members) {
    anchored += hits[member].stripe.read.length();
    is_sought |= hits[member].is_sought;
  }
  const i64 explained = found.gain_within(query, *best, span);
  const i64 breakpoint = query.costs().deletion(query.profile->band);
  if (explained <= 0 || kMatchGain * std::min(anchored, span.length()) > explained + breakpoint) return kNoLimit;
  // It has an edit in each seed that it lacks.
  if (!is_sought && members.size() + Locator::kWantedPhrases <= best->hits && 2 * chain.strength < best->strength)
    return std::nullopt;
  if (is_far_off_reference(query, found, *best)) return 2 * margin_;
  const i64 margin = std::max(margin_, query.profile->is_for_long_reads ? best->gain / 5 : 0);
  return kMatchGain * query.length - best->gain + static_cast<i64>(best->rarity) + margin;
}

i64 Extender::follow(Query& query, const Chain& chain, i64 slack, Candidates& found) {
  std::vector<Hit>& hits = query.clues.hits;
  anchors_.clear();
  for (const u32 member : members_of(chain)) anchors_.push_back(hits[member]);
  const std::span<const Hit> firm = firm_part(anchors_);
  const Range kept = align(query, firm, slack, found);
  // Hits that the path left out, at either end, may show more of the read.
  for (const Direction side : {kLeftward, kRightward}) {
    const i64 first = std::ssize(members_);
    for (i64 i = 0; i < chain.members.length(); ++i) {
      const Hit& hit = anchors_[i];
      const bool is_peeled = side == kLeftward ? &hit < firm.data() : &hit > &firm.back();
      const bool is_trimmed = side == kLeftward ? hit.stripe.read.end <= kept.begin : hit.stripe.read.begin >= kept.end;
      if (is_peeled || is_trimmed) members_.push_back(members_[chain.members.begin + i]);
    }
    if (std::ssize(members_) - first < chain.members.length()) queue(query, first);
  }
  return kept.length();
}

void Extender::extend_hits(Query& query, Candidates& found, u64 most_listed) {
  // Each base of a read may be aligned this often, and a few more bases are nothing to speak of.
  constexpr i64 kMostTimesOver = 16;
  constexpr i64 kSpareBases = 40000;
  constexpr i64 kBasesForAStart = 64;
  const std::vector<Hit>& hits = query.clues.hits;
  if (std::ranges::all_of(hits, &Hit::is_chained)) return;
  appraiser_.take_hits(query, found);
  chain_new_hits(query);
  const i64 allowed = (kMostTimesOver + static_cast<i64>(most_listed)) * (query.length + kBasesForAStart) + kSpareBases;
  i64 work = 0;
  while (!chains_.empty() && work < allowed) {
    std::ranges::pop_heap(chains_, {}, &Chain::strength);
    const Chain chain = chains_.back();
    chains_.pop_back();
    if (adds_nothing(query, members_of(chain))) continue;
    const std::optional<i64> slack = most_listed > 0 ? kNoLimit : slack_for(query, chain, found);
    if (slack && !is_hopeless(query, chain, *slack)) work += kBasesForAStart + follow(query, chain, *slack, found);
  }
  if (most_listed > 0) return;
  found.is_cut_short |=
      std::ranges::any_of(chains_, [&](const Chain& chain) { return slack_for(query, chain, found).has_value(); });
  if (work == 0 || found.all.size() < 2) return;
  joiner_.join(query, found);
  joiner_.cut_around_others(query, found);
}

bool Extender::seed_within(Inquiry& read, u32 strand, Range offsets, i64 shortest, float stands_for) {
  Query& query = read.query;
  bool has_news = false;
  const auto is_needless = [&](const Comparison& comparison, const Stripe& match) {
    const Range given = query.on_strand(match.read, strand % 2 != 0);
    i64 best_gain = 0;
    for (Candidate& candidate : read.found.all) {
      if (!candidate.given(query).holds(given)) continue;
      if (candidate.strand == strand && read.found.path_of(candidate).shared_with(match) == match.read) {
        has_news |= stands_for < candidate.stands_for;
        candidate.stands_for = std::min(candidate.stands_for, stands_for);
        return true;
      }
      best_gain = std::max(best_gain, candidate.gain - static_cast<i64>(candidate.rarity));
    }
    // A rival with an indel has half its gain on one side, and the window has a match there too.
    return 2 * gapless_gain(comparison, match) < best_gain - margin_;
  };
  const auto seed_part = [&](const Catalog::Fragment& /*whole*/, i64 start, i64 skipped, i64 length) {
    const Range part{offsets.begin + skipped, offsets.begin + skipped + length};
    const Comparison comparison = query.against(window_.fragment_at(start), strand % 2 != 0);
    matches_.clear();
    seeder_.find(comparison, query.whole(), part, shortest, matches_);
    for (const Stripe& match : matches_) {
      if (is_needless(comparison, match)) continue;
      has_news = true;
      query.clues.hits.push_back({.stripe = match,
                                  .shift = start - part.begin,
                                  .strand = strand,
                                  .stands_for = stands_for,
                                  .is_sought = true});
    }
  };
  offsets.begin = std::max<i64>(offsets.begin, 0);
  if (offsets.length() > 0) catalog_.for_each_part(strand / 2, offsets.begin, offsets.length(), seed_part);
  return has_news;
}

}  // namespace tseed
