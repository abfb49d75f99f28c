#include "core/panel/track_finder.hpp"

#include <numeric>

namespace tseed {
namespace {

/// A track ends at a larger variant. Inside a variant no haplotype can be changed, and its sequence is spelled in full.
constexpr i64 kMostInserted = 100'000;
constexpr i64 kMostRemoved = 500'000;
/// A gap costs its track one base for each so many, so that a stray match does not draw it far away.
constexpr i64 kGapBasesPerCost = 32;

struct WeighedLeg : Leg {
  /// The start of the fragment of R.
  i64 fragment;
  i64 segments = 0;
  i64 weight = 0;
  bool has_sure_bases = false;
  /// Of the best track that ends with it.
  i64 score = 0;
  i64 previous = -1;
  bool is_taken = false;
};

std::vector<WeighedLeg> legs_of(const Index& index, Range own) {
  constexpr i64 kSmallGap = 50;
  // A leg is read from its start, so it is kept short.
  constexpr i64 kMostSegments = 64;
  // The haplotype's own copy is to be preferred to a paralog that lies in order too.
  constexpr i64 kUnsureBasesPerWeight = 4;
  std::vector<WeighedLeg> legs;
  bool is_open = false;
  for_each_segment(index.map, own, [&](Range bases, i64 start, bool is_sure) {
    const Range target{start, start + bases.length()};
    const auto [first, end] = index.catalog.reference_fragment(start);
    // The map of an older format may overhang the reference.
    if (!Range{first, end}.holds(target)) {
      is_open = false;
      return;
    }
    const auto is_small = [](i64 gap) { return gap >= 0 && gap <= kSmallGap; };
    if (!is_open || legs.back().fragment != first || legs.back().segments == kMostSegments ||
        !is_small(bases.begin - legs.back().own.end) || !is_small(start - legs.back().target.end)) {
      legs.push_back({{bases, target}, first});
    }
    is_open = true;
    WeighedLeg& leg = legs.back();
    leg.own.end = bases.end;
    leg.target.end = target.end;
    ++leg.segments;
    leg.weight += is_sure ? bases.length() : bases.length() / kUnsureBasesPerWeight;
    leg.has_sure_bases |= is_sure;
  });
  return legs;
}

void link_legs(std::span<WeighedLeg> legs) {
  constexpr i64 kMostLookedBack = 256;
  for (i64 number = 0; number < std::ssize(legs); ++number) {
    WeighedLeg& leg = legs[number];
    leg.score = leg.weight;
    for (i64 other = number - 1; other >= std::max<i64>(0, number - kMostLookedBack); --other) {
      const WeighedLeg& before = legs[other];
      const i64 removed = leg.target.begin - before.target.end;
      const i64 repeated = std::max<i64>(-removed, 0);
      const i64 inserted = leg.own.begin - before.own.end + repeated;
      if (before.fragment != leg.fragment || inserted > kMostInserted || removed > kMostRemoved ||
          before.target.begin >= leg.target.begin || before.target.end >= leg.target.end)
        continue;
      const i64 score = before.score + leg.weight - leg.weight * repeated / leg.target.length() -
                        std::max(inserted, removed) / kGapBasesPerCost;
      if (score <= leg.score) continue;
      leg.score = score;
      leg.previous = other;
    }
  }
}

/// The legs that lead to one, as far back as nothing between them is taken.
std::vector<i64> free_legs_to(std::span<const WeighedLeg> legs, i64 last) {
  std::vector<i64> numbers;
  for (i64 at = last, wanted = last; wanted >= 0 && !legs[at].is_taken; --at) {
    if (at != wanted) continue;
    numbers.push_back(at);
    wanted = legs[at].previous;
  }
  std::ranges::reverse(numbers);
  return numbers;
}

void turn_round(const Parameters& parameters, std::vector<Leg>& legs) {
  const auto mirrored = [](Range bases, u64 length) {
    return Range{static_cast<i64>(length) - bases.end, static_cast<i64>(length) - bases.begin};
  };
  std::ranges::reverse(legs);
  for (Leg& leg : legs)
    leg = {mirrored(leg.own, parameters.text_length), mirrored(leg.target, parameters.reference_length)};
}

}  // namespace

std::vector<TrackCourse> find_tracks(const Index& index, const Catalog::Fragment& fragment) {
  std::vector<WeighedLeg> legs = legs_of(index, {static_cast<i64>(fragment.start), static_cast<i64>(fragment.end)});
  link_legs(legs);
  std::vector<i64> lasts(legs.size());
  std::iota(lasts.begin(), lasts.end(), 0);
  std::ranges::sort(lasts, {}, [&](i64 number) { return std::pair{-legs[number].score, number}; });
  std::vector<TrackCourse> tracks;
  for (const i64 last : lasts) {
    const std::vector<i64> numbers = free_legs_to(legs, last);
    if (numbers.empty()) continue;
    for (i64 at = numbers.front(); at <= last; ++at) legs[at].is_taken = true;
    if (std::ranges::none_of(numbers, [&](i64 number) { return legs[number].has_sure_bases; })) continue;
    TrackCourse& track = tracks.emplace_back();
    for (const i64 number : numbers) track.legs.push_back(legs[number]);
    track.genome = index.catalog.genome_of(index.catalog.place({fragment.start}, 1).sequence);
    track.is_reversed = 2 * legs[last].target.begin >= index.catalog.reference_length();
    if (track.is_reversed) turn_round(index.parameters, track.legs);
  }
  return tracks;
}

}  // namespace tseed
