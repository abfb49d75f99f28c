#include "align/pairing.hpp"

#include <cmath>
#include <utility>

namespace tseed::align {
namespace {

constexpr double kTopMapq = 60;

/// A float holds no ratio of more decibels.
constexpr float kFarthest = 370;

double ratio_of(float decibels) {
  if (decibels == 0 || decibels < -kFarthest) return decibels == 0 ? 1 : 0;
  return std::exp2(std::min(decibels, kFarthest) * 0.33219281F);
}

bool is_counted(const Place& place) { return (place.flags & TSEED_CHAIN_UNCOUNTED) == 0; }

/// An extra copy that spells nothing more is no rival.
double off_reference_of(const tseed_odds& odds) {
  return odds.off_reference_seeds > 0 ? ratio_of(odds.off_reference) : 0;
}

}  // namespace

void Pairing::weigh_side(Mate& mate, Side& side) const {
  side.mate = &mate;
  side.places.clear();
  side.best = 0;
  side.total = 1;
  side.unlisted = side.best_unlisted = 0;
  if (mate.places.empty()) return;
  const tseed_odds& first = mate.places[0].odds;
  side.total = 0;
  for (const Place& place : mate.places) {
    const float lead = first.per_point * static_cast<float>(place.odds.evidence - first.evidence);
    const bool is_paired = is_counted(place);
    side.places.push_back({is_paired ? ratio_of(lead) : 0, ratio_of(-place.odds.rarity), is_paired});
    side.total += side.places.back().alone();
    // The search library has chosen among those that it listed.
    if (side.places.size() > mate.listed && side.places.back().alone() > side.places[side.best].alone())
      side.best = side.places.size() - 1;
  }
  side.unlisted = side.places[0].alone() * ratio_of(first.unlisted);
  side.best_unlisted = side.places[0].alone() * ratio_of(first.best_unlisted);
  side.total += side.unlisted;
}

void Pairing::weigh(std::span<Mate, 2> mates, const InsertModel& model) {
  for (u64 side = 0; side < 2; ++side) weigh_side(mates[side], sides_[side]);
  float per_point = 0;
  for (const Mate& mate : mates)
    per_point = std::max(per_point, mate.places.empty() ? 0 : mate.places[0].odds.per_point);
  const float points = static_cast<float>(settings_.unpaired_penalty) / static_cast<float>(settings_.match);
  improper_ = ratio_of(std::max(-per_point * points, -kFarthest));
  pairs_.clear();
  for (u64 i = 0; i < mates[0].places.size(); ++i) {
    Weighed& first = sides_[0].places[i];
    for (u64 j = 0; j < mates[1].places.size() && first.bases > 0; ++j) {
      Weighed& second = sides_[1].places[j];
      const std::optional<Layout> layout =
          second.bases > 0 ? Layout::of(mates[0].places[i], mates[1].places[j]) : std::nullopt;
      if (!layout || !model.is_proper(*layout)) continue;
      // Mates come from one haplotype, so the rarer of their two sets of variants tells how likely that is.
      pairs_.push_back(
          {{i, j},
           *layout,
           first.bases * second.bases * std::min(first.haplotypes, second.haplotypes) * model.weight_of(*layout)});
      first.may_have_partner = second.may_have_partner = false;
      if (pairs_.back().weight > pairs_[0].weight) std::swap(pairs_.back(), pairs_[0]);
    }
  }
}

double Pairing::best_weight() const {
  double improper = improper_;
  for (const Side& side : sides_) improper *= side.places.empty() ? 1 : side.places[side.best].alone();
  return std::max(improper, pairs_.empty() ? 0 : pairs_[0].weight);
}

bool Pairing::is_worth_a_search(u64 side, u64 place) const {
  // A pair that is this much less likely than the best leaves the MAPQ high.
  constexpr double kNegligible = 1e-3;
  const Weighed& own = sides_[side].places[place];
  const Side& other = sides_[1 - side];
  if (!own.may_have_partner || own.alone() < improper_ * sides_[side].places[0].alone()) return false;
  if (other.places.empty()) return true;
  const tseed_odds& odds = other.mate->places[0].odds;
  // A place that chaining missed is a common repeat, or differs from each of the read's seeds, up to four of them.
  const i64 length = std::ssize(other.mate->bases);
  const i64 hidden_score = length - kPointsPerDifference * std::min<i64>(length / settings_.min_length, 4);
  const double hope =
      std::max(other.best_unlisted, ratio_of(odds.per_point * static_cast<float>(hidden_score - odds.evidence)));
  return own.alone() * hope > kNegligible * best_weight();
}

/// Pairs that match equally well and lie alike are drawn in proportion to their weights, as a read's places are.
void Pairing::draw_among_equals(u64 dice) {
  constexpr double kWidestDraw = 10;
  const auto evidence_of = [&](const Pair& pair) {
    return sides_[0].mate->places[pair.places[0]].odds.evidence + sides_[1].mate->places[pair.places[1]].odds.evidence;
  };
  const auto wait_of = [&](const Pair& pair) {
    constexpr u64 kOdd = 0x9E3779B97F4A7C15;
    const Place& place = sides_[0].mate->places[pair.places[0]];
    u64 lot = ((place.start * kOdd + place.sequence) ^ dice) * kOdd;
    lot = (lot ^ (lot >> 32)) * kOdd;
    return -std::log(static_cast<double>((lot >> 11) + 1) * 0x1p-53) / pair.weight;
  };
  const Pair best = pairs_[0];
  for (Pair& pair : std::span(pairs_).subspan(1)) {
    const bool is_equal = pair.layout == best.layout && evidence_of(pair) == evidence_of(best) &&
                          kWidestDraw * pair.weight >= best.weight;
    if (is_equal && wait_of(pair) < wait_of(pairs_[0])) std::swap(pair, pairs_[0]);
  }
}

bool Pairing::choose(u64 dice) {
  if (settings_.has(TSEED_ALIGN_NO_PAIRING)) pairs_.clear();
  const bool is_their_choice = !pairs_.empty() && pairs_[0].places == std::array{sides_[0].best, sides_[1].best};
  const bool is_proper = is_their_choice || (!pairs_.empty() && pairs_[0].weight >= best_weight());
  if (is_proper) draw_among_equals(dice);
  for (u64 side = 0; side < 2; ++side)
    sides_[side].mate->chosen = is_proper ? pairs_[0].places[side] : sides_[side].best;
  for (u64 side = 0; side < 2; ++side) {
    if (!sides_[side].places.empty()) judge(side, is_proper);
  }
  return is_proper;
}

void Pairing::judge(u64 side, bool is_proper) {
  const Side& own = sides_[side];
  const Side& other = sides_[1 - side];
  Mate& mate = *own.mate;
  const Place& place = mate.places[mate.chosen];
  const Place& head = mate.places[place.part];
  const bool are_linked = !settings_.has(TSEED_ALIGN_NO_PAIRING);

  // Whatever the read's origin, the mates may be no proper pair. Other parts of the read are no rivals.
  const double apart = improper_ * other.total;
  double here = apart * own.places[mate.chosen].alone();
  double elsewhere =
      apart * own.places[place.part].alone() * (ratio_of(head.odds.unlisted) + ratio_of(head.odds.unknown));
  for (u64 i = 0; i < own.places.size(); ++i) {
    if (i == mate.chosen || mate.places[i].part != place.part) continue;
    elsewhere +=
        own.places[i].alone() * (apart + (are_linked && own.places[i].may_have_partner ? other.best_unlisted : 0));
  }
  for (const Pair& pair : pairs_) {
    if (mate.places[pair.places[side]].part == place.part)
      (pair.places[side] == mate.chosen ? here : elsewhere) += pair.weight;
  }
  // Where lists were cut short, what is missing from them may lie side by side.
  for (const Weighed& partner : other.places)
    elsewhere += are_linked && partner.may_have_partner ? partner.alone() * own.best_unlisted : 0;
  if (are_linked) elsewhere += std::min(own.unlisted * other.best_unlisted, other.unlisted * own.best_unlisted);

  double unknown = ratio_of(place.odds.unknown);
  double off_reference = off_reference_of(place.odds);
  if (is_proper) {
    // An unknown relative of the place is about as far from both mates.
    const tseed_odds& theirs = other.mate->places[other.mate->chosen].odds;
    unknown = std::sqrt(unknown * ratio_of(theirs.unknown));
    // One mate alone lies off the reference only at the edge of an insertion.
    constexpr double kAtAnEdge = 1e-3;
    const bool is_a_rival = place.odds.off_reference_seeds + theirs.off_reference_seeds > 0;
    off_reference =
        kAtAnEdge * off_reference + (is_a_rival ? ratio_of(place.odds.off_reference + theirs.off_reference) : 0);
    if (off_reference <= 1) mate.haplotype_place = nullptr;
  }
  const double odds = elsewhere / here + unknown + off_reference;
  mate.mapq = odds < 1e-6 ? kTopMapq : std::clamp(0.5 - 10 * std::log10(odds), 0.0, kTopMapq);
  if (mate.haplotype_place != nullptr) mate.mapq = 0;
}

}  // namespace tseed::align
