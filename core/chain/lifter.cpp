#include "core/chain/lifter.hpp"

#include "core/chain/scoring.hpp"

namespace tseed {

Hit Lifter::hit_at(Range bases, i64 position) {
  const StrandPart& part = parts_.at(position);
  return {{bases, position - part.shift - bases.begin}, part, {}};
}

Range Lifter::lift(const Stretch& read, const Vouch& whole, TextPos position, std::vector<Hit>& hits) {
  const Range seed = whole.seed;
  const u64 first = hits.size();
  for (i64 at = seed.begin; at < seed.end;) {
    const ReferenceMap::Stretch stretch = index_.map.stretch_from(position + (at - seed.begin));
    const Range bases{at, std::min(seed.end, at + static_cast<i64>(stretch.length))};
    at = bases.end;
    if (stretch.target == ReferenceMap::kUnmapped) continue;
    hits.push_back(hit_at(bases, stretch.target));
    if (stretch.is_sure) hits.back().vouch = whole;
  }
  drop_needless_ends(read, seed, first, hits);
  return vouch_for_runs(std::span(hits).subspan(first), seed, read.range.end);
}

/// A seed that ends inside a tandem repeat, or inside what both sides of a breakpoint share, does not show the
/// haplotype's indel or breakpoint. The reference spells it just as well on one diagonal.
void Lifter::drop_needless_ends(const Stretch& read, Range seed, u64 first, std::vector<Hit>& hits) const {
  const auto spells = [&](const Hit& hit, Range bases) {
    const Stripe stripe{bases, hit.stripe.diagonal};
    return hit.vouch.witness != 0 && hit.part.offsets.holds(stripe.reference()) &&
           common_prefix(read.bases, bases.begin + read.shift, index_.catalog.reference(),
                         stripe.reference().begin + hit.part.shift, bases.length()) == bases.length();
  };
  for (u64 i = first; i < hits.size(); ++i) {
    if (!spells(hits[i], {hits[i].stripe.read.end, seed.end})) continue;
    hits[i].stripe.read.end = seed.end;
    hits.resize(i + 1);
  }
  for (u64 i = hits.size(); i-- > first;) {
    if (!spells(hits[i], {seed.begin, hits[i].stripe.read.begin})) continue;
    hits[i].stripe.read.begin = seed.begin;
    hits.erase(hits.begin() + static_cast<i64>(first), hits.begin() + static_cast<i64>(i));
    return;
  }
}

/// Each run of sure hits that a chain could link vouches for its own bases, and for those inserted between them.
Range Lifter::vouch_for_runs(std::span<Hit> hits, Range seed, i64 read_length) {
  Range longest_left_out;
  i64 vouched_to = seed.begin;
  const auto leave_out_to = [&](i64 end) {
    if (end - vouched_to > longest_left_out.length()) longest_left_out = {vouched_to, end};
  };
  for (u64 first = 0; first < hits.size(); ++first) {
    if (hits[first].vouch.witness == 0) continue;
    u64 last = first;
    for (u64 next = first + 1; next < hits.size(); ++next) {
      if (hits[next].vouch.witness == 0) continue;
      const Stripe& before = hits[last].stripe;
      const Stripe& after = hits[next].stripe;
      if (hits[next].part.strand != hits[last].part.strand || after.reference().end <= before.reference().end ||
          std::abs(after.diagonal - before.diagonal) > longest_indel(read_length)) {
        break;
      }
      last = next;
    }
    const Range bases{hits[first].stripe.read.begin, hits[last].stripe.read.end};
    for (Hit& hit : hits.subspan(first, last + 1 - first)) hit.vouch.bases = hit.vouch.witness != 0 ? bases : Range{};
    leave_out_to(bases.begin);
    vouched_to = bases.end;
    first = last;
  }
  leave_out_to(seed.end);
  return longest_left_out;
}

}  // namespace tseed
