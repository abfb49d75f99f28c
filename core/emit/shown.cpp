#include "core/emit/shown.hpp"

namespace tseed {

i64 best_local_gain(const Inquiry& read, const Candidate& candidate) {
  const Path path = read.found.path_of(candidate);
  const Letters letters = read.query.letters(candidate.is_reverse());
  i64 best = 0;
  i64 gain = 0;
  i64 at = path.begin.read;
  for (const Edit& edit : path.edits) {
    best = std::max(best, gain += kMatchGain * (edit.read - at));
    at = edit.end().read;
    const bool is_mismatch = !edit.is_gap() && !edit.is_known && !letters.is_hole(edit.read);
    gain = std::max<i64>(
        gain + kMatchGain * (at - edit.read) - (is_mismatch ? read.query.costs().substitution() : edit.charge()), 0);
  }
  return std::max(best, gain + kMatchGain * (path.end.read - at));
}

std::optional<Place> haplotype_place_of(const Catalog& catalog, const Query& query, const Candidate* best_part) {
  if (!(best_part == nullptr ? query.clues.is_mostly_stray(query.whole()) : best_part->standing.is_off_reference))
    return std::nullopt;
  // The whole read is taken to go on along the diagonal of its longest stray seed.
  const Stray& longest = query.clues.longest_stray();
  Place place = catalog.place(longest.position, longest.seed.length());
  place.offset -= std::min<u64>(place.offset, query.on_strand(longest.seed, place.reverse).begin);
  return place;
}

}  // namespace tseed
