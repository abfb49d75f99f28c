#pragma once

#include <array>
#include <span>

#include "core/index/index.hpp"
#include "core/search/match.hpp"

namespace tseed {

/// The position of row `number` of a match, given that of the row above. The match must have its rows.
inline TextPos next_occurrence(const Index& index, const Match& match, u64 number, TextPos above) {
  return index.samples.below(above, index.runs, match.rows.begin + number);
}

inline constexpr u64 kWalksInFlight = 64;

/// Calls visit(match's number, row's number, position) down the rows of each match, by phi, until it returns false.
/// Up to kWalksInFlight consecutive matches, from a multiple of that, take turns so that their accesses overlap.
template <class Visit>
void walk_occurrences(const Index& index, std::span<const Match> matches, Visit visit) {
  struct Walk {
    u64 match;
    TextPos position;
  };
  std::array<Walk, kWalksInFlight> walks{};
  for (u64 first = 0; first < matches.size(); first += kWalksInFlight) {
    u64 count = std::min(kWalksInFlight, matches.size() - first);
    for (u64 i = 0; i < count; ++i) walks[i] = {first + i, matches[first + i].top};
    for (u64 row = 0; count > 0; ++row) {
      u64 kept = 0;
      for (u64 i = 0; i < count; ++i) {
        const Walk walk = walks[i];
        if (!visit(walk.match, row, walk.position) || row + 1 == matches[walk.match].count()) continue;
        walks[kept++] = walk;
      }
      count = kept;
      for (u64 i = 0; i < count; ++i) index.samples.prefetch_phi_bucket(walks[i].position);
      for (u64 i = 0; i < count; ++i) index.samples.prefetch_phi(walks[i].position);
      for (u64 i = 0; i < count; ++i) {
        walks[i].position = next_occurrence(index, matches[walks[i].match], row + 1, walks[i].position);
      }
    }
  }
}

/// Where the seed itself lies, when the string that was searched for is at `position`.
inline Place place_of(const Index& index, const Match& match, TextPos position) {
  const auto length = static_cast<u64>(match.length);
  if (match.reversed) position = {mirror(position.value, length, index.parameters.text_length)};
  return index.catalog.place(position, length);
}

}  // namespace tseed
