#include "core/emit/shown.hpp"

namespace tseed {

std::optional<Place> haplotype_place_of(const Catalog& catalog, const Query& query, const Candidate* best_part) {
  const std::vector<Stray>& strays = query.clues.strays;
  if (strays.empty() || !(best_part == nullptr ? 2 * query.clues.stray_bases() >= query.length : best_part->standing.is_off_reference))
    return std::nullopt;
  // The whole read is taken to go on along the diagonal of its longest stray seed.
  const Stray& longest = *std::ranges::max_element(strays, {}, [](const Stray& one) { return one.unplaced.length(); });
  Place place = catalog.place(longest.position, longest.seed.length());
  place.offset -= std::min<u64>(place.offset, query.on_strand(longest.seed, place.reverse).begin);
  return place;
}

}  // namespace tseed
