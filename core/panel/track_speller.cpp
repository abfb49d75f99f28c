#include "core/panel/track_speller.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace tseed {

void TrackSpeller::list_straights(const TrackCourse& course, Range bases) {
  straights_.clear();
  const std::vector<Leg>& legs = course.legs;
  auto leg = std::ranges::partition_point(legs, [&](const Leg& one) { return one.target.end < bases.begin; });
  if (leg != legs.begin()) --leg;
  // Where two legs have the same bases of R, the second's are inserted.
  i64 done = leg == legs.begin() ? 0 : std::prev(leg)->target.end;
  for (; leg != legs.end() && done <= bases.end; ++leg) {
    for_each_segment(text_.index.map, leg->own, [&](Range own, i64 start, bool /*is_sure*/) {
      const Range target{std::max(start, done), start + own.length()};
      if (target.length() <= 0) return;
      straights_.push_back({target, own.end - target.length()});
      done = target.end;
    });
  }
}

void TrackSpeller::load(const TrackCourse& course, Range bases) {
  list_straights(course, bases);
  real_ = course.own();
  const Range target = course.target();
  const i64 fragment_end = text_.index.catalog.reference_fragment(bases.begin).second;
  const i64 filled_end = std::max(target.end, std::min(bases.end + kMarkerLength - 1, fragment_end));
  Straight& front = straights_.front();
  if (target.begin > bases.begin) front = {{bases.begin, front.target.end}, front.own_at(bases.begin)};
  if (straights_.back().target.end == target.end) straights_.back().target.end = filled_end;
  first_ = last_ = 0;
  u64 at_end = 0;
  loaded_ = {cut_at(bases.begin, last_),
             std::min(cut_at(bases.end, at_end) + kMarkerLength - 1, real_.end + filled_end - target.end)};
  const Range read = real_.intersection(loaded_);
  codes_.clear();
  text_.append_reference({target.begin - (read.begin - loaded_.begin), target.begin}, codes_);
  codes_.resize(read.end - loaded_.begin);
  text_.copy(read.begin, std::span(codes_).last(read.length()));
  text_.append_reference({target.end, target.end + loaded_.end - read.end}, codes_);
}

i64 TrackSpeller::cut_at(i64 position, u64& straight) const {
  while (straights_[straight].target.end < position) ++straight;
  return straights_[straight].own_at(std::max(position, straights_[straight].target.begin));
}

TrackSpeller::Piece TrackSpeller::piece_for(Range bin) {
  const i64 begin = cut_at(bin.begin, last_);
  first_ = last_;
  const Range own{begin, cut_at(bin.end, last_)};
  const Range spelled{begin, own.end + kMarkerLength - 1};
  return {own, std::span(codes_).subspan(begin - loaded_.begin, spelled.overlap(loaded_)),
          straights_[first_].target.begin > bin.begin, straights_[last_].target.begin > bin.end, real_.holds(spelled)};
}

/// So that haplotypes which the map aligns differently have the same variant.
void TrackSpeller::align_left(Difference& indel, i64 limit) const {
  const PackedBases reference = text_.index.catalog.reference();
  const auto last_base = [&] {
    return indel.removed.length() > 0 ? reference[indel.removed.end - 1] : own_base(indel.inserted.end - 1);
  };
  while (indel.removed.begin > limit && indel.inserted.begin > real_.begin &&
         reference[indel.removed.begin - 1] == last_base())
    indel = {indel.removed + -1, indel.inserted + -1};
}

std::vector<TrackSpeller::Difference> TrackSpeller::differences_in(Range bin) const {
  const PackedBases reference = text_.index.catalog.reference();
  std::vector<Difference> found;
  for (u64 number = first_; number <= last_; ++number) {
    const Straight& straight = straights_[number];
    const i64 gap_start = number == first_ ? bin.begin : straights_[number - 1].target.end;
    Difference gap{
        {gap_start, std::min(straight.target.begin, bin.end)},
        {number == first_ ? straight.own_start : straights_[number - 1].own_at(gap_start), straight.own_start}};
    const bool is_whole = number > first_ && straight.target.begin <= bin.end;
    if (is_whole && (gap.removed.length() > 0) != (gap.inserted.length() > 0))
      align_left(gap, found.empty() ? bin.begin : found.back().removed.end);
    if (gap.removed.length() > 0 || gap.inserted.length() > 0) found.push_back(gap);
    const Range along = straight.target.intersection(bin);
    for (i64 at = along.begin; at < along.end; ++at) {
      const i64 own = straight.own_at(at);
      if (own_base(own) != reference[at]) found.push_back({{at, at + 1}, {own, own + 1}});
    }
  }
  return found;
}

void TrackSpeller::append_variants(Range bin, const Piece& piece, std::vector<u8>& bytes) const {
  const std::vector<Difference> differences = differences_in(bin);
  append_varint(differences.size(), bytes);
  for (const auto& [removed, inserted] : differences) {
    BinVariant variant{removed + -bin.begin, inserted + -piece.own.begin,
                       piece.codes.subspan(inserted.begin - piece.own.begin, inserted.length()), inserted.begin};
    const auto checksum =
        std::bit_cast<std::array<u8, sizeof(u64)>>(XXH3_64bits(variant.stored.data(), variant.stored.size()));
    if (!variant.has_bases()) variant.stored = checksum;
    variant.append_to(bytes);
  }
}

}  // namespace tseed
