#include "core/aligner/direct_way.hpp"

namespace tseed {

void DirectWay::extend_guesses(Molecules molecules, bool keeps_poor_ones) {
  reads_.clear();
  guesser_.clear();
  for (Molecule* molecule : molecules) {
    for (Inquiry& read : molecule->reads()) {
      reads_.push_back(&read);
      guesser_.add(read.query, molecule->is_pair && setting_.options.seeks_mates && &read == &molecule->mates[1]);
    }
  }
  for (const auto& [number, hit] : guesser_.guess()) {
    auto& [query, found] = *reads_[number];
    const i64 start = hit.position() - hit.stripe.read.begin;
    notes_.prefetch_notes(start);
    notes_.prefetch_notes(start + query.length);
    extender_.extend_guess(query, hit, keeps_poor_ones ? Extender::kNoLimit : DirectBound::most_loss(query), found);
  }
}

bool DirectWay::settle(Molecule& molecule) {
  const auto leads_alone = [&](const Inquiry& read) {
    return bound_.lead_over_all(read, kHorizon, setting_.options.needs_known_edits) > kHorizon;
  };
  const bool is_settled = molecule.is_pair && setting_.options.pairs_mates
                              ? settle_pair(molecule)
                              : std::ranges::all_of(molecule.reads(), leads_alone);
  if (!is_settled) return false;
  for (Inquiry& read : molecule.reads()) read.found.all[0].standing.mapq = mapq_of(0);
  return true;
}

float DirectWay::complete_pair(Molecule& molecule) {
  const InsertModel& inserts = setting_.inserts;
  const auto loss_of = [](const Inquiry& read) {
    return read.found.all.empty() ? Extender::kNoLimit : kMatchGain * read.query.length - read.found.all[0].gain;
  };
  const auto lying = [&] {
    const bool are_placed = !molecule.mates[0].found.all.empty() && !molecule.mates[1].found.all.empty();
    return are_placed ? inserts.weight_of(molecule.first_layout()).value_or(kImpossible) : kImpossible;
  };
  if (const float weight = lying(); weight > kImpossible || !setting_.options.seeks_mates) return weight;
  // Of two guesses that disagree, the poorer is most often another copy of a repeat. If it is not, seeds will find it.
  const bool seeks_second = loss_of(molecule.mates[1]) >= loss_of(molecule.mates[0]);
  const Inquiry& known = molecule.mates[seeks_second ? 0 : 1];
  Inquiry& sought = molecule.mates[seeks_second ? 1 : 0];
  if (known.found.all.empty()) return kImpossible;
  const Candidate& place = known.found.all[0];
  inserts.for_each_window({known.query, place}, seeks_second, sought.query.length, [&](const auto& window) {
    const std::optional<Hit> hit = guesser_.guess_within(sought.query, place.position, window.strand, window.offsets);
    if (!hit) return;
    sought.found.clear();
    extender_.extend_guess(sought.query, *hit, DirectBound::most_loss(sought.query), sought.found);
  });
  return lying();
}

/// Another way to place a pair moves both mates, or breaks the pair, or moves one mate within the other's window.
bool DirectWay::settle_pair(Molecule& molecule) {
  const float lying = complete_pair(molecule);
  if (lying == kImpossible) return false;
  const float needed = kHorizon - lying;
  std::array<float, 2> leads{};
  for (u32 side = 0; side < 2; ++side) {
    leads[side] = bound_.lead_over_all(molecule.mates[side], needed - std::min(leads[0], 0.0F), false);
    if (leads[side] - setting_.options.apart <= needed) return false;
  }
  if (leads[1] < 0) leads[0] = bound_.lead_over_all(molecule.mates[0], needed - leads[1], false);
  if (leads[0] + leads[1] <= needed) return false;
  for (u32 side = 0; side < 2; ++side) {
    if (leads[1 - side] > needed) continue;
    seeker_.seek(molecule, side, 0);
    const Standing& standing = molecule.mates[side].found.all[0].standing;
    if (!standing.is_searched_around || molecule.mates[1 - side].found.all.size() != 1) return false;
  }
  molecule.choice = {{0, 0}, true};
  return true;
}

}  // namespace tseed
