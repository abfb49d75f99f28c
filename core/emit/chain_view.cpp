#include "core/emit/chain_view.hpp"

#include "core/emit/shown.hpp"

namespace tseed {
namespace {

/// A match scores 1, whatever the read's costs.
std::int32_t points_of(i64 gain) { return static_cast<std::int32_t>(gain / kMatchGain); }

}  // namespace

void ChainView::clear(u64 most_rivals) {
  most_rivals_ = most_rivals;
  added_.chains.reset();
  added_.anchors.reset();
  added_.odds.clear();
  added_.haplotype_places.reset();
}

void ChainView::add(const Inquiry& read) {
  const std::vector<Candidate>& all = read.found.all;
  const i64 least_gain = std::min(read.query.profile->least_shown_gain, kMatchGain * read.query.length);
  parts_.clear();
  rivals_.clear();
  for (u32 i = 0; i < all.size(); ++i) {
    if (all[i].standing.role == Standing::Role::kPart && gains_enough(read, all[i], least_gain)) parts_.push_back(i);
  }
  const auto part_of = [&](u32 rival) {
    return static_cast<u32>(std::ranges::find(parts_, all[rival].standing.part) - parts_.begin());
  };
  for (u32 i = 0; i < all.size(); ++i) {
    const bool is_shown =
        is_sure_to_be_found(read.query, all[i]) || (is_rival(all[i]) && most_rivals_ > kUsualMostLoci);
    if (is_shown && part_of(i) < parts_.size() && gains_enough(read, all[i], least_gain)) rivals_.push_back(i);
  }
  // A rival that gains more than its part has lost by its rarity.
  const auto by_falling_gain = [&](u32 i) {
    return std::pair{-std::min(all[i].gain, all[all[i].standing.part].gain), i};
  };
  std::ranges::sort(parts_, {}, by_falling_gain);
  std::ranges::sort(rivals_, {}, by_falling_gain);
  rivals_.resize(std::min<u64>(rivals_.size(), most_rivals_));

  const u64 first = added_.chains.items.size();
  for (u32 part = 0; part < parts_.size(); ++part) {
    add_chain(read, all[parts_[part]], part);
    weigh_rivals(read, parts_[part], first + part);
  }
  for (const u32 rival : rivals_) {
    add_chain(read, all[rival], part_of(rival));
    Chain& chain = added_.chains.items.back();
    Chain& part = added_.chains.items[first + chain.part];
    chain.flags |= Chain::kRival | (all[rival].standing.role == Standing::Role::kExtra ? Chain::kUncounted : 0);
    chain.score = std::min(chain.score, part.score);
    part.rival_score = std::max(part.rival_score, chain.score);
  }
  added_.chains.end_list();
  add_haplotype_place(catalog_, read.query, parts_.empty() ? nullptr : &all[parts_[0]], added_.haplotype_places);
}

void ChainView::put_in_order(std::span<const u32> turns) {
  chain_turns_.clear();
  results_.odds.clear();
  for (const u32 turn : turns) {
    for (u64 chain = added_.chains.starts[turn]; chain < added_.chains.starts[turn + 1]; ++chain) {
      chain_turns_.push_back(chain);
      results_.odds.push_back(added_.odds[chain]);
    }
  }
  results_.chains.assign(added_.chains, turns);
  results_.anchors.assign(added_.anchors, chain_turns_);
  results_.haplotype_places.assign(added_.haplotype_places, turns);
}

/// The odds of a part count its rivals that are not listed, and the loci that the listed ones stand for.
void ChainView::weigh_rivals(const Inquiry& read, u32 part, u64 number) {
  const std::vector<Candidate>& all = read.found.all;
  Chain& chain = added_.chains.items[number];
  chain.mapq = all[part].standing.mapq;
  chain.rival_score = points_of(rival_gain_of(read, part));
  Odds& odds = added_.odds[number];
  const Doubts doubts{.scale = odds.per_point / kMatchGain};
  for (u32 i = 0; i < all.size(); ++i) {
    if (all[i].standing.part != part || (i != part && !is_sure_to_be_found(read.query, all[i]))) continue;
    const float unlisted = all[i].stands_for - (i == part || std::ranges::count(rivals_, i) > 0 ? 1.0F : 0.0F);
    if (unlisted <= 0) continue;
    const float weight = weight_beside(all[i], all[part], doubts);
    odds.best_unlisted = std::max(odds.best_unlisted, weight);
    odds.unlisted = to_decibels(from_decibels(odds.unlisted) + unlisted * from_decibels(weight));
  }
}

void ChainView::add_chain(const Inquiry& read, const Candidate& candidate, u32 part) {
  const Query& query = read.query;
  const Path path = read.found.path_of(candidate);
  std::vector<Anchor>& anchors = added_.anchors.items;
  const u64 first = anchors.size();
  Chain& chain = added_.chains.items.emplace_back();
  Point from = path.begin;
  i64 deleted = 0;
  const auto add_anchor_up_to = [&](Point to) {
    if (to.read == from.read) return;
    anchors.push_back(
        {static_cast<u64>(from.reference), static_cast<u32>(from.read), static_cast<u32>(to.read - from.read)});
    chain.matches += anchors.back().length;
    chain.columns = deleted + to.read - anchors[first].read_start;
  };
  for (const Edit& edit : path.edits) {
    add_anchor_up_to(edit.begin());
    deleted += edit.kind == Edit::kDeletion && anchors.size() > first ? edit.length : 0;
    from = edit.end();
  }
  add_anchor_up_to(path.end);
  added_.anchors.end_list();

  const Anchor& last = anchors.back();
  const Range given =
      query.on_strand({anchors[first].read_start, last.read_start + last.length}, candidate.is_reverse());
  const Doubts doubts = query.clues.is_seeded ? model_.doubts(query, read.found, candidate)
                                              : model_.own_doubts(query, read.found, candidate, 0);
  chain.start = anchors[first].offset;
  chain.end = last.offset + last.length;
  chain.sequence = candidate.sequence();
  chain.read_start = given.begin;
  chain.read_end = given.end;
  chain.score = points_of(candidate.gain);
  chain.part = part;
  chain.reverse = candidate.is_reverse() ? 1 : 0;
  chain.flags = doubts.off_reference() > 0 ? Chain::kOffReference : 0;
  chain.mapq_alone = mapq_of(doubts.odds());
  added_.odds.push_back({points_of(candidate.evidence), points_of(candidate.known_gain),
                         doubts.scale * candidate.rarity, doubts.scale * kMatchGain,
                         std::max(doubts.foreign(), kImpossible), doubts.unlisted, doubts.unlisted, doubts.stray,
                         doubts.stray_seeds});
}

}  // namespace tseed
