#pragma once

#include <array>
#include <span>

#include "core/index/index.hpp"
#include "core/index/step_group.hpp"
#include "core/search/match.hpp"

namespace tseed {

inline constexpr u64 kWalksInFlight = kStepGroup;

/// A row with its position.
struct LocatedRow {
  u64 row;
  TextPos position;
};

/// Walks down from start_of(i) by phi, for each i below `count`. It calls visit(i, steps, position) for that row and
/// each one after, until that returns false. The walks take turns, so that their accesses overlap.
template <class StartOf, class Visit>
void walk_down(const Index& index, u64 count, StartOf start_of, Visit visit) {
  struct Walk {
    u64 number;
    u64 first_row;
    u64 steps;
    /// Where phi is not stored, the position comes as in Samples::walk_to_sample(), which has got to this row.
    LocatedRow on_way;
  };
  const Samples& samples = index.samples;
  std::array<Walk, kWalksInFlight> by_phi;
  std::array<Walk, kWalksInFlight> by_steps;
  u64 phi_count = 0;
  u64 step_count = 0;
  const auto arrive = [&](const Walk& walk, TextPos position) {
    if (!visit(walk.number, walk.steps, position)) return;
    samples.prefetch_phi_bucket(position);
    by_phi[phi_count++] = {walk.number, walk.first_row, walk.steps + 1, {0, position}};
  };
  for (u64 next = 0; next < count || phi_count + step_count > 0;) {
    for (; next < count && phi_count + step_count < kWalksInFlight; ++next)
      arrive({next, start_of(next).row, 0, {}}, start_of(next).position);
    for (const Walk& walk : std::span(by_phi).first(phi_count)) samples.prefetch_phi(walk.on_way.position);
    for (Walk walk : std::span(by_phi).first(std::exchange(phi_count, 0))) {
      if (const TextPos position = samples.phi(walk.on_way.position); position.value != 0) {
        arrive(walk, position);
      } else {
        walk.on_way = {walk.first_row + walk.steps, {}};
        by_steps[step_count++] = walk;
      }
    }
    if (step_count == 0) continue;
    const auto rows_of = [&](u64 i) { return Interval{by_steps[i].on_way.row, by_steps[i].on_way.row + 1}; };
    locate_each(index.runs, std::exchange(step_count, 0), rows_of, [&](u64 i, RunTable::Spot spot) {
      Walk walk = by_steps[i];
      const RunTable::Image image = index.runs.follow(spot);
      if (const std::optional<TextPos> sample = samples.sample_of(index.runs, walk.on_way.row, image))
        return arrive(walk, *sample + walk.on_way.position.value);
      walk.on_way = {image.row, walk.on_way.position + 1};
      by_steps[step_count++] = walk;
    });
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
