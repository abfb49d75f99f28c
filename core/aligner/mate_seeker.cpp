#include "core/aligner/mate_seeker.hpp"

namespace tseed {

bool MateSeeker::seek(Molecule& molecule, u32 known_side, u32 candidate) {
  // A longer read has seeds of its own.
  constexpr i64 kLongestRead = 1000;
  // A place that could rival one that is known has fewer edits than this, and so a longer match.
  constexpr i64 kMostEdits = 8;
  const InsertModel& inserts = setting_.inserts;
  Candidate& known = molecule.mates[known_side].found.all[candidate];
  Inquiry& sought = molecule.mates[1 - known_side];
  Query& query = sought.query;
  const std::vector<Candidate>& places = sought.found.all;
  if (!setting_.options.seeks_mates || query.length > kLongestRead ||
      std::exchange(known.standing.is_searched_around, true))
    return false;
  bool has_news = false;
  const FivePrimeEnd end(molecule.mates[known_side].query, known);
  const auto weight_with = [&](const Candidate& one) {
    const FivePrimeEnd own(query, one);
    return inserts.weight_of(known_side == 0 ? Layout::of(end, own) : Layout::of(own, end));
  };
  const auto is_partner = [&](const Candidate& one) { return weight_with(one).has_value(); };
  const auto seek_matches = [&](i64 shortest) {
    const auto partner = std::ranges::find_if(places, is_partner);
    inserts.for_each_window(end, known_side == 0, query.length, [&](const InsertModel::Window& window) {
      if (partner == places.end() ||
          !bound_.leads_within(sought, *partner, window.offsets, kHorizon - weight_with(*partner).value_or(0)))
        has_news |= extender_.seed_within(sought, window.strand, window.offsets, shortest, known.stands_for);
    });
    if (has_news) extender_.extend_hits(query, sought.found);
  };
  const i64 usual = std::max(query.length / kMostEdits, kShortestMatchInWindow);
  seek_matches(usual);
  // Shorter matches are many, and show only a place that is poor. That is of use to a read which has none better,
  // on the reference or off it.
  const auto is_good = [&](const Candidate& one) {
    return one.gain + setting_.options.apart > kMatchGain * query.length - kMostEdits * query.costs().substitution();
  };
  const auto is_stray = [](const Inquiry& read) { return read.query.clues.is_mostly_stray(read.query.whole()); };
  if (usual > kShortestMatchInWindow && std::ranges::none_of(places, is_partner) &&
      std::ranges::none_of(places, is_good) && !std::ranges::all_of(molecule.mates, is_stray))
    seek_matches(kShortestMatchInWindow);
  return has_news;
}

}  // namespace tseed
