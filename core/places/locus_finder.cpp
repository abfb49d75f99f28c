#include "core/places/locus_finder.hpp"

#include <tuple>

#include "core/places/occurrence_walk.hpp"

namespace tseed {
namespace {

/// Haplotypes may put one indel at different points, so an inferred locus this near another is the same place.
constexpr i64 kSamePlace = 32;
/// An inferred locus needs this many of the seed's bases on its diagonal, or half of them.
constexpr i64 kFewestMappedBases = 16;

}  // namespace

void LocusFinder::prefetch_buckets(const Match& match) const {
  index_.map.prefetch_bucket(match.top);
  if (match.has_rows) index_.breaks.prefetch_bucket(index_.moves.key(match.rows.top));
}

void LocusFinder::prefetch_entries(const Match& match) const {
  index_.map.prefetch_segment(match.top);
  if (match.has_rows) index_.breaks.prefetch_breaks(index_.moves.key(match.rows.top));
}

void LocusFinder::prefetch_bases(const Match& match) const {
  const i64 start = index_.map.target(match.top);
  index_.catalog.reference().prefetch_base(start);
  index_.catalog.reference().prefetch_base(std::min(start + match.length, index_.catalog.reference_length()));
}

std::span<const LocusFinder::Locus> LocusFinder::find(const Match& match, PackedBases query, u64 enough) {
  loci_.clear();
  add(match, query, match.top);
  // A search keeps the rows of every match that may have a break.
  if (!match.has_rows || match.count == 1) return loci_;

  // Breaks inside a context that is longer than the match are all stored; those between contexts are not.
  const bool visits_every_row = match.length < kContextLength;
  const auto [first, end] =
      visits_every_row ? std::pair<u64, u64>{1, match.count} : index_.breaks.within(match.rows, index_.moves);
  TextPos position = match.top;
  for (u64 next = first; next < end && loci_.size() <= enough;) {
    const u64 stop = next + std::min(end - next - 1, enough) + 1;
    if (visits_every_row) {
      for (; next < stop; ++next) {
        position = next_occurrence(index_, match, next, position);
        add(match, query, position);
      }
    } else {
      for (u64 i = next; i < stop; ++i) index_.map.prefetch_bucket(index_.breaks.position(i));
      for (u64 i = next; i < stop; ++i) index_.map.prefetch_segment(index_.breaks.position(i));
      for (; next < stop; ++next) add(match, query, index_.breaks.position(next));
    }
    remove_duplicates();
  }
  return loci_;
}

void LocusFinder::add(const Match& match, PackedBases query, TextPos position) {
  ReferenceMap::Stretch stretch = index_.map.stretch_from(position);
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

}  // namespace tseed
