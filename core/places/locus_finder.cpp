#include "core/places/locus_finder.hpp"

#include <tuple>

#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// Haplotypes may put one indel at different points, which moves a locus that is inferred through the map by the
/// indel's length. So one that is this near another is not listed. Most indels are shorter.
constexpr i64 kLongestAbsorbedIndel = 32;
/// An inferred locus needs this many of the seed's bases on its diagonal, or half of them.
constexpr i64 kFewestMappedBases = 16;

}  // namespace

std::span<const LocusFinder::Locus> LocusFinder::find(const Match& match, PackedBases query, u64 enough) {
  const WitnessFinder::Limit limit = first_limit(enough);
  witnesses_.find({&match, 1}, query, {&limit, 1});
  return gather(match, 0, query, enough);
}

TSEED_HOT_LOOP std::span<const LocusFinder::Locus> LocusFinder::gather(const Match& match, u64 number,
                                                                       PackedBases query, u64 enough) {
  list(match, witnesses_.of(number));
  WitnessFinder::Limit limit = first_limit(enough);
  for (u64 left_out = witnesses_.left_out(number); left_out > 0 && loci_.size() <= enough;
       left_out = more_witnesses_.left_out(0)) {
    limit.sample = limit.most *= 4;
    more_witnesses_.find({&match, 1}, query, {&limit, 1});
    list(match, more_witnesses_.of(0));
  }
  return loci_;
}

void LocusFinder::list(const Match& match, std::span<const Witness> witnesses) {
  loci_.clear();
  for (const Witness& witness : witnesses) add(match, witness);
  if (loci_.size() > 1) remove_duplicates();
}

void LocusFinder::add(const Match& match, const Witness& witness) {
  ReferenceMap::Stretch stretch = witness.stretch;
  if (stretch.target != ReferenceMap::kUnmapped && static_cast<i64>(stretch.length) >= match.length) {
    loci_.push_back({stretch.target, stretch.target, witness.is_exact});
    return;
  }
  std::optional<Locus> best;
  i64 most = std::min(kFewestMappedBases, (match.length + 1) / 2) - 1;
  for (i64 done = 0; done < match.length; done += static_cast<i64>(stretch.length)) {
    stretch = index_.map.stretch_from(witness.position + done);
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
                                                     : locus.start - last.start <= kLongestAbsorbedIndel &&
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
