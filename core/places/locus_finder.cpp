#include "core/places/locus_finder.hpp"

#include <numeric>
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
  lists_.resize(1);
  lists_[0].enough = enough;
  fill_lists({&match, 1}, query, Choice::kFirst);
  return loci_of(0);
}

/// Witnesses may share a locus, so the matches that have too few loci go round again, with a higher limit.
void LocusFinder::fill_lists(std::span<const Match> matches, PackedBases query, Choice choice) {
  constexpr u64 kSpareWitnesses = 2;
  // Any loci will do for a count. Where the stored breaks show too few, hidden ones seldom add any, and all are walked.
  const u64 growth = choice == Choice::kFirst ? 4 : 32;
  for (List& list : lists_) {
    const u64 most = std::min(list.enough, kMaxTextLength) + kSpareWitnesses;
    list.limit = {.most = most, .sample = most, .may_be_uneven = choice != Choice::kFirst};
  }
  loci_.clear();
  unfinished_.resize(matches.size());
  std::iota(unfinished_.begin(), unfinished_.end(), 0);
  while (!unfinished_.empty()) {
    for (u64 first = 0; first < unfinished_.size(); first += kGroup)
      take_round(matches, std::span(unfinished_).subspan(first, std::min(kGroup, unfinished_.size() - first)), query);
    if (choice == Choice::kStored) return;
    std::erase_if(unfinished_, [&](u32 number) { return lists_[number].is_done; });
    for (const u32 number : unfinished_) {
      const u64 most = lists_[number].limit.most * growth;
      lists_[number].limit = {most, most};
    }
  }
}

TSEED_HOT_LOOP void LocusFinder::take_round(std::span<const Match> matches, std::span<const u32> numbers,
                                            PackedBases query) {
  std::array<WitnessFinder::Limit, kGroup> limits;
  group_.clear();
  for (const u32 number : numbers) {
    limits[group_.size()] = lists_[number].limit;
    group_.push_back(matches[number]);
  }
  witnesses_.find(group_, query, limits);
  for (u64 i = 0; i < group_.size(); ++i) {
    List& own = lists_[numbers[i]];
    own.loci = list(group_[i], witnesses_.of(i));
    own.is_done = witnesses_.left_out(i) == 0 || static_cast<u64>(own.loci.length()) > own.enough;
    if (!own.is_done) loci_.resize(own.loci.end = own.loci.begin);
  }
}

Range LocusFinder::list(const Match& match, std::span<const Witness> witnesses) {
  const i64 first = std::ssize(loci_);
  for (const Witness& witness : witnesses) add(match, witness);
  if (std::ssize(loci_) > first + 1) remove_duplicates(first);
  return {first, std::ssize(loci_)};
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

void LocusFinder::remove_duplicates(u64 first) {
  const auto own = std::span(loci_).subspan(first);
  std::sort(own.begin(), own.end(), [](const Locus& a, const Locus& b) {
    return std::tuple{a.start, !a.exact, a.inside} < std::tuple{b.start, !b.exact, b.inside};
  });
  u64 kept = first;
  for (const Locus& locus : own) {
    if (kept > first) {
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
