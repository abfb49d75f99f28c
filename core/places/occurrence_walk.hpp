#pragma once

#include <array>
#include <numeric>
#include <span>

#include "core/index/index.hpp"
#include "core/index/sample_walks.hpp"
#include "core/search/match.hpp"

namespace tseed {

/// Walks down from start_of(i) by phi, for each i below `count`. It calls visit(i, steps, position) for that row and
/// each one after, until that returns false. The walks take turns, so that their accesses overlap.
template <class StartOf, class Visit>
void walk_down(const Index& index, u64 count, StartOf start_of, Visit visit) {
  struct Walk {
    u64 number;
    u64 first_row;
    u64 steps;
  };
  constexpr u32 kMost = std::min(SampleWalks::kMost, RankIndex::kMostCounted);
  const Samples& samples = index.samples;
  std::array<Walk, kMost> walks;
  // A walk is in one of these, by its place among the others. Where phi is not stored, a row is walked to a sample.
  std::array<u32, kMost> unused;
  std::array<u32, kMost> by_phi;
  SampleWalks by_steps(index.runs, samples);
  // Of those in by_phi.
  std::array<TextPos, kMost> positions;
  u32 unused_count = std::min<u64>(count, unused.size());
  u32 phi_count = 0;
  std::iota(unused.begin(), unused.begin() + unused_count, 0);
  const auto arrive = [&](u32 i, TextPos position) {
    Walk& walk = walks[i];
    if (!visit(walk.number, walk.steps++, position)) {
      unused[unused_count++] = i;
      return;
    }
    samples.prefetch_phi_bucket(positions[phi_count] = position);
    by_phi[phi_count++] = i;
  };
  for (u64 next = 0; next < count || phi_count + by_steps.size() > 0;) {
    for (; next < count && unused_count > 0; ++next) {
      const u32 i = unused[--unused_count];
      walks[i] = {next, start_of(next).row, 0};
      arrive(i, start_of(next).position);
    }
    samples.take_phi_steps(std::span(positions).first(phi_count));
    for (u32 k = 0, stepped = std::exchange(phi_count, 0); k < stepped; ++k) {
      const u32 i = by_phi[k];
      positions[k].value != 0 ? arrive(i, positions[k]) : by_steps.add(i, walks[i].first_row + walks[i].steps);
    }
    if (by_steps.size() == 0) continue;
    for (const auto& [i, position] : by_steps.advance()) arrive(i, position);
  }
}

/// Calls visit(match's number, row's number, position) down the rows of each match, until it returns false.
template <class Visit>
void walk_occurrences(const Index& index, std::span<const Match> matches, Visit visit) {
  walk_down(
      index, matches.size(), [&](u64 i) { return LocatedRow{matches[i].rows.begin, matches[i].top}; },
      [&](u64 i, u64 row, TextPos position) { return visit(i, row, position) && row + 1 < matches[i].count(); });
}

/// Where the seed itself lies, when the string that was searched for is at `position`.
inline Place place_of(const Index& index, const Match& match, TextPos position) {
  const auto length = static_cast<u64>(match.length);
  if (match.reversed) position = {mirror(position.value, length, index.parameters.text_length)};
  return index.catalog.place(position, length);
}

}  // namespace tseed
