#include "core/chain/chain_report.hpp"

namespace tseed {

void ChainReport::write(i64 read_length, const Doubts& doubts, u64 max_rivals, ChainResults& results) {
  read_length_ = read_length;
  choose_rivals(max_rivals);
  const u64 first = results.chains.items.size();
  for (u32 part = 0; part < ranking_.parts().size(); ++part) add_part(part, doubts, results);
  for (const Ranking::Rival& rival : listed_) {
    Chain& chain =
        add_chain(*rival.chain, rival.part, odds_of(*rival.chain, candidates_, read_length_, doubts), results);
    chain.flags |= Chain::kRival;
    chain.score = std::min(chain.score, results.chains.items[first + rival.part].rival_score);
  }
  results.chains.end_list();
  const bool is_off_reference = ranking_.parts().empty()
                                    ? !doubts.strays.empty() && 2 * stray_bases(doubts.strays) >= read_length_
                                    : (results.chains.items[first].flags & Chain::kOffReference) != 0;
  if (is_off_reference) results.haplotype_places.items.push_back(haplotype_place(doubts.strays));
  results.haplotype_places.end_list();
}

void ChainReport::choose_rivals(u64 max_rivals) {
  listed_.clear();
  if (ranking_.rivals().empty()) return;
  std::ranges::copy_if(ranking_.rivals(), std::back_inserter(listed_), &Ranking::Rival::is_listed);
  std::ranges::sort(listed_, {}, [&](const Ranking::Rival& rival) {
    return std::pair{-std::min(rival.chain->score, ranking_.parts()[rival.part]->score), rival.chain};
  });
  listed_.resize(std::min<u64>(listed_.size(), max_rivals));
  is_listed_.assign(candidates_.chains.size(), 0);
  for (const Ranking::Rival& rival : listed_) is_listed_[rival.chain - candidates_.chains.data()] = 1;
}

void ChainReport::add_part(u32 number, const Doubts& doubts, ChainResults& results) const {
  const Candidate& best = *ranking_.parts()[number];
  Chain& chain = add_chain(best, number, odds_of(best, candidates_, read_length_, doubts), results);
  const std::span<const Ranking::Rival> rivals = ranking_.rivals_of(number);
  chain.mapq = chain.mapq_alone;
  if (rivals.empty() && best.loci == 1) return;

  Odds& odds = results.odds.back();
  // A place from a sample stands for others like it.
  float all = best.loci - 1;
  float unlisted = all;
  if (unlisted > 0) odds.best_unlisted = 0;
  for (const Ranking::Rival& rival : rivals) {
    const float weight = weight_beside(odds, *rival.chain);
    const bool is_listed = rival.is_listed && is_listed_[rival.chain - candidates_.chains.data()] != 0;
    const float unlisted_loci = rival.chain->loci - (is_listed ? 1 : 0);
    const float ratio = from_decibels(std::min(weight, 100.0F));
    all += ratio * rival.chain->loci;
    unlisted += ratio * unlisted_loci;
    if (unlisted_loci > 0) odds.best_unlisted = std::max(odds.best_unlisted, weight);
    // One that scores more has lost by its rarity.
    chain.rival_score =
        std::max(chain.rival_score, static_cast<std::int32_t>(std::min(rival.chain->score, best.score)));
  }
  chain.mapq = mapq_of(odds, all);
  odds.unlisted = to_decibels(from_decibels(odds.unlisted) + unlisted);
}

Chain& ChainReport::add_chain(const Candidate& candidate, u32 part, const Odds& odds, ChainResults& results) const {
  const bool reverse = candidate.strand % 2 != 0;
  const auto length = static_cast<i64>(index_.catalog.sequence_length(candidate.strand / 2));
  const auto start_of = [reverse](Range bases, i64 whole) { return reverse ? whole - bases.end : bases.begin; };
  const std::span<const Stripe> anchors = candidates_.anchors_of(candidate);
  for (u64 i = 0; i < anchors.size(); ++i) {
    const Stripe& anchor = anchors[reverse ? anchors.size() - 1 - i : i];
    results.anchors.items.push_back({static_cast<u64>(start_of(anchor.reference(), length)),
                                     static_cast<u32>(start_of(anchor.read, read_length_)),
                                     static_cast<u32>(anchor.read.length())});
  }
  results.anchors.end_list();

  Chain& chain = results.chains.items.emplace_back();
  chain.sequence = candidate.strand / 2;
  chain.reverse = reverse ? 1 : 0;
  chain.start = start_of(candidate.reference, length);
  chain.end = chain.start + candidate.reference.length();
  chain.read_start = candidate.read.begin;
  chain.read_end = candidate.read.end;
  chain.matches = candidate.matches;
  chain.columns = candidate.columns;
  chain.score = static_cast<std::int32_t>(candidate.score);
  chain.part = part;
  chain.flags = is_off_reference(odds) ? Chain::kOffReference : 0;
  chain.mapq_alone = mapq_of(odds, 0);
  results.odds.push_back(odds);
  return chain;
}

/// Where the whole read would lie, if it went on along the diagonal of its longest stray seed.
Place ChainReport::haplotype_place(std::span<const StraySeed> strays) const {
  const StraySeed& longest =
      *std::ranges::max_element(strays, {}, [](const StraySeed& one) { return one.vouch.bases.length(); });
  const Range seed = longest.vouch.seed;
  Place place = index_.catalog.place(longest.position, seed.length());
  place.offset -= std::min<u64>(place.offset, place.reverse ? read_length_ - seed.end : seed.begin);
  return place;
}

}  // namespace tseed
