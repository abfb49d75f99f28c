#include "core/decide/pairing.hpp"

namespace tseed {

void Pairing::weigh_side(Side& side) const {
  const Query& query = *side.query;
  Candidates& found = *side.found;
  rank(query, found);
  side.places.clear();
  side.doubts = {.best_unlisted = 0};
  side.total = 1;
  if (found.all.empty()) return;
  const Candidate& best = found.all[0];
  side.doubts = model_.doubts(query, found, best);
  side.total = from_decibels(side.doubts.unlisted - side.doubts.scale * best.rarity);
  for (const Candidate& candidate : found.all) {
    side.places.push_back({side.doubts.scale * static_cast<float>(candidate.evidence - best.evidence),
                           -side.doubts.scale * candidate.rarity,
                           {query, candidate}});
    if (candidate.standing.role != Standing::Role::kShadow)
      side.total += candidate.stands_for * from_decibels(side.places.back().alone());
  }
}

void Pairing::weigh(std::array<Inquiry, 2>& mates, float apart) {
  apart_ = apart;
  for (u32 side = 0; side < 2; ++side) {
    sides_[side].query = &mates[side].query;
    sides_[side].found = &mates[side].found;
    weigh_side(sides_[side]);
  }
  weigh_pairs();
}

void Pairing::weigh_again(u32 side) {
  weigh_side(sides_[side]);
  for (Weighed& place : sides_[1 - side].places) place.proper = place.all_proper = 0;
  weigh_pairs();
}

void Pairing::weigh_pairs() {
  const i64 longest = std::ranges::max(inserts_.sizes, {}, &InsertSize::longest).longest;
  pairs_.clear();
  for (u32 i = 0; i < sides_[0].places.size(); ++i) {
    Weighed& a = sides_[0].places[i];
    for (u32 j = 0; Weighed& b : sides_[1].places) {
      const std::array candidates{i, j++};
      if (std::abs(a.end.offset - b.end.offset) > longest) continue;
      const std::optional<Layout> layout = Layout::of(a.end, b.end);
      const std::optional<float> lying = inserts_.weight_of(layout);
      if (!layout || !lying) continue;
      // Mates come from one haplotype, so the rarer of their two sets of variants tells how likely that is.
      pairs_.push_back({candidates, *layout, a.bases + b.bases + std::min(a.haplotypes, b.haplotypes) + *lying,
                        std::min(sides_[0].found->all[i].stands_for, sides_[1].found->all[candidates[1]].stands_for)});
      const double odds = std::max(from_decibels(pairs_.back().weight), std::numeric_limits<double>::min());
      for (Weighed* place : {&a, &b}) {
        place->proper += odds;
        place->all_proper += odds * pairs_.back().stands_for;
      }
      if (pairs_.back().weight > pairs_[0].weight) std::swap(pairs_.back(), pairs_[0]);
    }
  }
}

float Pairing::weight_apart() const {
  float weight = apart_;
  for (const Side& side : sides_) weight += side.places.empty() ? 0 : side.places[0].alone();
  return weight;
}

std::optional<Pairing::Lead> Pairing::best_lead() const {
  std::optional<Lead> lead;
  // Mates that are surely off the reference have a MAPQ of 0, so only a better pair matters.
  const bool are_off = std::min(sides_[0].doubts.off_reference(), sides_[1].doubts.off_reference()) > kHorizon;
  float to_beat = std::max(weight_apart(), pairs_.empty() ? kImpossible : pairs_[0].weight) - (are_off ? 0 : kHorizon);
  for (u32 side = 0; side < 2; ++side) {
    const Side& other = sides_[1 - side];
    float hope = 0;
    if (!other.places.empty()) {
      // A place that gave no seed has an edit in each stretch as long as one.
      const Query& query = *other.query;
      const i64 unseeded = kMatchGain * query.length - query.length / kShortestContext * query.costs().substitution();
      hope = std::max({other.doubts.best_unlisted + other.places[0].haplotypes, -kHorizon,
                       other.doubts.scale * static_cast<float>(unseeded - other.found->all[0].evidence)});
    }
    for (u32 i = 0; i < sides_[side].places.size(); ++i) {
      const Weighed& place = sides_[side].places[i];
      if (sides_[side].found->all[i].standing.is_searched_around || place.alone() + hope <= to_beat) continue;
      to_beat = place.alone() + hope;
      lead = {side, i};
    }
  }
  return lead;
}

bool Pairing::is_tied() const {
  return std::ranges::any_of(pairs_, [&best = pairs_](const Pair& pair) {
    return pair.candidates[0] != best[0].candidates[0] && pair.candidates[1] != best[0].candidates[1] &&
           pair.weight > -kWidestDraw;
  });
}

void Pairing::draw_among_equals() {
  const auto candidate = [&](const Pair& pair, u64 side) -> const Candidate& {
    return sides_[side].found->all[pair.candidates[side]];
  };
  const auto evidence_of = [&](const Pair& pair) { return candidate(pair, 0).evidence + candidate(pair, 1).evidence; };
  const auto wait_of = [&](const Pair& pair) {
    return wait_in_draw(candidate(pair, 0), sides_[0].query->dice, pair.stands_for * from_decibels(pair.weight));
  };
  const Pair best = pairs_[0];
  for (Pair& pair : std::span(pairs_).subspan(1)) {
    const bool is_equal = pair.layout == best.layout && evidence_of(pair) == evidence_of(best) &&
                          pair.weight >= best.weight - kWidestDraw;
    if (is_equal && wait_of(pair) < wait_of(pairs_[0])) std::swap(pair, pairs_[0]);
  }
}

Pairing::Choice Pairing::choose() {
  Choice choice{{0, 0}, false};
  if (!pairs_.empty() && (pairs_[0].candidates == choice.candidates || pairs_[0].weight >= weight_apart())) {
    draw_among_equals();
    choice = {pairs_[0].candidates, true};
  }
  std::array<Doubts, 2> doubts{sides_[0].doubts, sides_[1].doubts};
  for (u64 side = 0; side < 2; ++side) {
    const u32 chosen = choice.candidates[side];
    if (chosen == 0) continue;
    Candidates& found = *sides_[side].found;
    doubts[side] = model_.doubts(*sides_[side].query, found, found.all[chosen]);
    if (found.all[chosen].standing.role != Standing::Role::kPart) promote(found, chosen);
  }
  for (u64 side = 0; side < 2; ++side) {
    if (sides_[side].places.empty()) continue;
    judge_parts(model_, *sides_[side].query, *sides_[side].found, choice.candidates[side]);
    judge(side, choice, doubts);
  }
  return choice;
}

void Pairing::judge(u64 side, const Choice& choice, const std::array<Doubts, 2>& doubts) {
  const Side& own = sides_[side];
  const Side& other = sides_[1 - side];
  const u32 chosen = choice.candidates[side];
  std::vector<Candidate>& candidates = own.found->all;
  // Whatever the read's origin, the mates may be no proper pair.
  const double apart = from_decibels(apart_) * other.total;
  const auto unlisted_of = [](const Side& one) {
    return one.places.empty() ? 0 : from_decibels(one.doubts.unlisted + one.places[0].haplotypes);
  };
  const double here = own.places[chosen].proper + apart * from_decibels(own.places[chosen].alone());
  const double least = here * from_decibels(-kHorizon);

  // Loci that the searches missed may lie side by side, or beside a place of the mate where nobody has looked.
  double elsewhere =
      unlisted_of(own) * (apart + (other.places.empty() ? 0 : from_decibels(other.doubts.best_unlisted)));
  for (u64 i = 0; i < other.places.size(); ++i) {
    const Candidate& partner = other.found->all[i];
    if (!partner.standing.is_searched_around && apart_ < 0)
      elsewhere += unlisted_of(own) * partner.stands_for * from_decibels(other.places[i].alone());
  }
  for (u32 i = 0; i < candidates.size(); ++i) {
    Candidate& rival = candidates[i];
    if (i != chosen && (rival.standing.role != Standing::Role::kRival || rival.standing.part != chosen)) continue;
    const double alone = from_decibels(own.places[i].alone());
    const bool may_lack_partner = !rival.standing.is_searched_around && i != chosen && apart_ < 0;
    const double unpaired = alone * (apart + (may_lack_partner ? unlisted_of(other) : 0));
    rival.standing.is_close = own.places[i].proper + unpaired > least;
    if (rival.standing.is_close)
      elsewhere += own.places[i].all_proper + unpaired * rival.stands_for - (i == chosen ? here : 0);
  }

  float foreign = doubts[side].foreign();
  float off_reference = doubts[side].off_reference();
  if (choice.is_proper) {
    // Either both mates come from there, or they are no proper pair after all.
    foreign = std::max({foreign + apart_, doubts[0].chance + doubts[1].chance,
                        (doubts[0].divergence + doubts[1].divergence).weight()});
    off_reference += apart_;
    for (u64 mate = 0; mate < 2; ++mate) {
      const Doubts& partner = doubts[1 - mate];
      off_reference = std::max(off_reference, doubts[mate].off_reference() +
                                                  (partner.stray > kImpossible ? partner.stray : partner.hidden_stray));
    }
  }
  Standing& standing = candidates[chosen].standing;
  standing.is_off_reference = off_reference > 0;
  standing.mapq = mapq_of(std::max(elsewhere, 0.0) / here + from_decibels(foreign) + from_decibels(off_reference));
}

}  // namespace tseed
