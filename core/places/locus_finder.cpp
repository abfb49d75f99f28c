#include "core/places/locus_finder.hpp"

#include <tuple>

#include "core/places/occurrence_walk.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// Haplotypes may put one indel at different points, so an inferred locus this near another is the same place.
constexpr i64 kSamePlace = 32;
/// An inferred locus needs this many of the seed's bases on its diagonal, or half of them.
constexpr i64 kFewestMappedBases = 16;

}  // namespace

std::span<const LocusFinder::Locus> LocusFinder::find(const Match& match, PackedBases query, u64 enough) {
  plans_[0].enough = enough;
  plan({&match, 1});
  return follow_plan(match, plans_[0], query);
}

/// Each loop makes one of a chain of dependent accesses, for the whole group.
TSEED_HOT_LOOP void LocusFinder::plan(std::span<const Match> group) {
  // A search keeps the rows of every match that may have a break. Breaks inside a context that is longer than the match
  // are all stored; those between contexts are not.
  const auto has_more_rows = [](const Match& match) { return match.has_rows && match.count() > 1; };
  const auto uses_breaks = [&](const Match& match) { return has_more_rows(match) && match.length >= kContextLength; };
  const LocusBreaks& breaks = index_.breaks;
  for (const Match& match : group) {
    if (uses_breaks(match)) breaks.prefetch_bucket(match.rows);
  }
  for (const Match& match : group) {
    if (uses_breaks(match)) breaks.prefetch_breaks(match.rows);
  }
  for (u64 i = 0; i < group.size(); ++i) {
    const Match& match = group[i];
    Plan& plan = plans_[i];
    std::tie(plan.first, plan.end) = uses_breaks(match)
                                         ? breaks.within(match.rows)
                                         : std::pair<u64, u64>{1, has_more_rows(match) ? match.count() : 1};
    if (uses_breaks(match)) breaks.prefetch_position(plan.first);
  }
  planned_.clear();
  for (u64 i = 0; i < group.size(); ++i) {
    const Match& match = group[i];
    Plan& plan = plans_[i];
    plan.first_planned = planned_.size();
    planned_.push_back({match.top, {}});
    const u64 count = uses_breaks(match) ? std::min(plan.end - plan.first, std::min(plan.enough, kMostPlanned) + 1) : 0;
    for (u64 k = 0; k < count; ++k) planned_.push_back({breaks.position(plan.first + k), {}});
    plan.end_planned = planned_.size();
  }
  for (const Occurrence& one : planned_) index_.map.prefetch_bucket(one.position);
  for (const Occurrence& one : planned_) index_.map.prefetch_segment(one.position);
  for (Occurrence& one : planned_) one.stretch = index_.map.stretch_from(one.position);
  for (const Occurrence& one : planned_) index_.catalog.reference().prefetch_base(one.stretch.target);
}

TSEED_HOT_LOOP std::span<const LocusFinder::Locus> LocusFinder::follow_plan(const Match& match, const Plan& plan,
                                                                            PackedBases query) {
  loci_.clear();
  u64 planned = plan.first_planned;
  add(match, query, planned_[planned++]);
  TextPos position = match.top;
  for (u64 next = plan.first; next < plan.end && loci_.size() <= plan.enough;) {
    for (const u64 stop = next + std::min(plan.end - next - 1, plan.enough) + 1; next < stop; ++next) {
      if (planned < plan.end_planned) {
        add(match, query, planned_[planned++]);
        continue;
      }
      position =
          match.length < kContextLength ? next_occurrence(index_, match, next, position) : index_.breaks.position(next);
      add(match, query, {position, index_.map.stretch_from(position)});
    }
    remove_duplicates();
  }
  return loci_;
}

void LocusFinder::add(const Match& match, PackedBases query, Occurrence occurrence) {
  auto [position, stretch] = occurrence;
  if (const i64 start = stretch.target; start != ReferenceMap::kUnmapped) {
    const bool is_in_one_segment = static_cast<i64>(stretch.length) >= match.length;
    const bool exact = (is_in_one_segment || start + match.length <= index_.catalog.reference_fragment(start).second) &&
                       common_prefix(query, match.at, index_.catalog.reference(), start, match.length) == match.length;
    if (exact || is_in_one_segment) {
      loci_.push_back({start, start, exact});
      return;
    }
  }
  std::optional<Locus> best;
  i64 most = std::min(kFewestMappedBases, (match.length + 1) / 2) - 1;
  for (i64 done = 0; done < match.length; done += static_cast<i64>(stretch.length)) {
    stretch = index_.map.stretch_from(position + done);
    const i64 mapped = std::min(static_cast<i64>(stretch.length), match.length - done);
    if (stretch.target == ReferenceMap::kUnmapped || mapped <= most) continue;
    most = mapped;
    best = {stretch.target - done, stretch.target, false};
  }
  if (best) loci_.push_back(*best);
}

void LocusFinder::remove_duplicates() {
  std::sort(loci_.begin(), loci_.end(), [](const Locus& a, const Locus& b) {
    return std::tuple{a.start, !a.exact, a.inside} < std::tuple{b.start, !b.exact, b.inside};
  });
  u64 kept = 0;
  for (const Locus& locus : loci_) {
    if (kept > 0) {
      const Locus& last = loci_[kept - 1];
      const bool is_near = last.exact && locus.exact ? last.start == locus.start
                                                     : locus.start - last.start <= kSamePlace &&
                                                           index_.catalog.reference_fragment(last.inside) ==
                                                               index_.catalog.reference_fragment(locus.inside);
      if (is_near && (last.exact || !locus.exact)) continue;
      if (is_near) --kept;
    }
    loci_[kept++] = locus;
  }
  loci_.resize(kept);
}

Place LocusFinder::place_of(const Match& match, Locus locus) const {
  if (match.reversed) {
    locus.start = mirror(locus.start, match.length, index_.catalog.reference_length());
    locus.inside = mirror<i64>(locus.inside, 1, index_.catalog.reference_length());
  }
  Place place = index_.catalog.reference_place(locus.start, match.length, locus.inside);
  place.exact = locus.exact;
  return place;
}

u32 LocusFinder::overhang_of(const Match& match, Locus locus) const {
  const Place inside = index_.catalog.reference_place(locus.inside, 1, locus.inside);
  const i64 before = inside.reverse != 0 ? locus.start + match.length - 1 - locus.inside : locus.inside - locus.start;
  return static_cast<u32>(std::max<i64>(before - static_cast<i64>(inside.offset), 0));
}

}  // namespace tseed
