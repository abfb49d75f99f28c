#include "core/locate/hit_finder.hpp"

#include <tuple>

#include "core/places/toeholds.hpp"

namespace tseed {
namespace {

Range in_read(const Match& match, const Query& query) {
  const i64 at = match.reversed ? mirror(match.at, match.length, query.batch->query_length()) : match.at;
  return {at - query.origin, at - query.origin + match.length};
}

Range longest_unplaced(const Query& query, Range seed, std::span<const Hit> hits) {
  Range longest;
  const Hit* last = nullptr;
  const auto leave_out_to = [&](i64 end) {
    const i64 begin = last == nullptr ? seed.begin : query.on_strand(last->stripe.read, last->is_reverse()).end;
    if (end - begin > longest.length()) longest = {begin, end};
  };
  for (const Hit& hit : hits) {
    if (hit.voucher == Hit::kNoVoucher) continue;
    // Bases that are inserted between two sure hits have their place.
    if (last == nullptr || last->strand != hit.strand ||
        std::abs(last->stripe.diagonal - hit.stripe.diagonal) > query.profile->longest_indel)
      leave_out_to(query.on_strand(hit.stripe.read, hit.is_reverse()).begin);
    last = &hit;
  }
  leave_out_to(seed.end);
  return longest;
}

}  // namespace

void HitFinder::find(std::span<Match> matches, const Job& job) {
  if (job.seeks_rivals) {
    const auto list_sole = [&](const Match& match) {
      job.owners[match.piece]->clues.add_listed(in_read(match, *job.owners[match.piece]));
    };
    matches = witnesses_.keep_repeated(matches, list_sole);
  }
  resolve_toeholds(index_, job.bases, matches);
  std::array<WitnessFinder::Limit, WitnessFinder::kGroup> limits;
  for (u64 first = 0; first < matches.size(); first += limits.size()) {
    const auto group = matches.subspan(first, std::min(limits.size(), matches.size() - first));
    for (u64 i = 0; i < group.size(); ++i) limits[i] = limit_for(group[i], job);
    witnesses_.find(group, job.bases, limits);
    for (u64 i = 0; i < group.size(); ++i) {
      constexpr u64 kAhead = 4;
      if (i + kAhead < group.size() && group[i + kAhead].piece != group[i + kAhead - 1].piece)
        job.owners[group[i + kAhead].piece]->prefetch_own();
      add_hits(group[i], i, job);
    }
  }
}

WitnessFinder::Limit HitFinder::limit_for(const Match& match, const Job& job) const {
  constexpr u64 kSampledLoci = 8;
  // Where copies are nearly identical, the haplotypes' rows interleave, and a few loci have many witnesses.
  const bool has_few_loci = match.count() <= kSampledLoci * index_.map.mean_depth();
  const u64 most = std::max(job.most_loci, has_few_loci ? kSampledLoci * kUsualMostLoci : 0);
  const u64 dice = (job.owners[match.piece]->dice + match.length) * kHashMultiplier;
  if (job.most_loci > kUsualMostLoci) return {most, most, dice};
  // Only where a read may be drawn from the sample must every copy have its turn.
  return {most, kSampledLoci, dice, job.seeks_rivals || 2 * match.length < job.owners[match.piece]->length};
}

u64 HitFinder::merge_witnesses(std::span<const Witness> witnesses, i64 length) {
  distinct_.assign(witnesses.begin(), witnesses.end());
  if (distinct_.size() == 1) return 1;
  // A stretch that starts without a place may go on anywhere.
  const auto locus = [length](const Witness& one) {
    const u64 first_bases = std::min<u64>(one.stretch.length, length);
    const bool is_told = one.stretch.target != ReferenceMap::kUnmapped || first_bases == static_cast<u64>(length);
    return std::tuple{one.stretch.target, one.stretch.is_sure, first_bases, is_told ? 0 : one.position.value};
  };
  std::sort(distinct_.begin(), distinct_.end(), [&](const Witness& a, const Witness& b) {
    return std::pair{locus(a), a.position.value} < std::pair{locus(b), b.position.value};
  });
  u64 kept = 0;
  u64 alone = 0;
  for (u64 first = 0, end = 0; first < distinct_.size(); first = end) {
    Witness merged = distinct_[first];
    for (end = first + 1; end < distinct_.size() && locus(distinct_[end]) == locus(merged); ++end)
      merged.rows += distinct_[end].rows;
    alone += end == first + 1 ? 1 : 0;
    distinct_[kept++] = merged;
  }
  distinct_.resize(kept);
  return alone;
}

void HitFinder::add_hits(const Match& match, u64 number, const Job& job) {
  // Fewer bases without a place are no sign of sequence that the reference lacks.
  constexpr i64 kFewestStrayBases = 12;
  Query& query = *job.owners[match.piece];
  Clues& clues = query.clues;
  const Range seed = in_read(match, query);
  const u64 alone = merge_witnesses(witnesses_.of(number), match.length);
  // By Good and Turing's rule, the share of the witnesses that came alone is that of the others that are new.
  const float stands_for = 1 + static_cast<float>(witnesses_.left_out(number) * alone) /
                                   static_cast<float>(witnesses_.of(number).size() * distinct_.size());
  bool has_strays = std::ranges::any_of(witnesses_.of(number), &Witness::was_unsure);
  const bool is_the_reads = !job.seeks_rivals || common_prefix(job.bases, match.at, query.batch->query(), match.at,
                                                               match.length) == match.length;
  const u64 first = clues.hits.size();
  for (const Witness& witness : distinct_) {
    const u32 voucher = is_the_reads ? clues.vouchers.size() : Hit::kNoVoucher;
    const u64 rows =
        stands_for == 1 ? witness.rows : static_cast<u64>(static_cast<float>(witness.rows) / stands_for) + 1;
    const auto haplotypes = static_cast<u32>(std::min<u64>(rows, ~u32{0}));
    if (is_the_reads) clues.vouchers.push_back({seed, haplotypes});
    if (witness.is_exact) {
      const i64 start = witness.stretch.target;
      clues.hits.push_back(query.hit_at(
          seed, match.reversed ? mirror(start, match.length, index_.catalog.reference_length()) : start, parts_));
      clues.hits.back().voucher = voucher;
      continue;
    }
    const TextPos position{match.reversed
                               ? mirror<u64>(witness.position.value, match.length, index_.parameters.text_length)
                               : witness.position.value};
    const Range unplaced = lift(query, seed, position, voucher);
    if (unplaced.length() < std::min(kFewestStrayBases, seed.length())) continue;
    has_strays = true;
    if (!job.seeks_rivals) clues.strays.push_back({seed, unplaced, voucher, haplotypes, position});
  }
  if (stands_for == 1) clues.add_listed(seed, has_strays);
  for (Hit& hit : std::span(clues.hits).subspan(first)) {
    hit.loci = stands_for * static_cast<float>(distinct_.size());
    hit.stands_for = stands_for;
    hit.is_sought = job.seeks_rivals;
    index_.catalog.reference().prefetch_base(hit.position());
  }
}

Range HitFinder::lift(Query& query, Range seed, TextPos position, u32 voucher) {
  std::vector<Hit>& hits = query.clues.hits;
  const u64 first = hits.size();
  for (i64 at = seed.begin; at < seed.end;) {
    const ReferenceMap::Stretch stretch = index_.map.stretch_from(position + (at - seed.begin));
    const Range bases{at, std::min(seed.end, at + static_cast<i64>(stretch.length))};
    at = bases.end;
    if (stretch.target == ReferenceMap::kUnmapped) continue;
    hits.push_back(query.hit_at(bases, stretch.target, parts_));
    if (stretch.is_sure) hits.back().voucher = voucher;
  }
  drop_needless_ends(query, seed, first);
  return longest_unplaced(query, seed, std::span(hits).subspan(first));
}

/// A seed that ends inside a tandem repeat, or inside what both sides of a breakpoint share, does not show the
/// haplotype's indel or breakpoint. The reference spells it just as well on one diagonal.
void HitFinder::drop_needless_ends(Query& query, Range seed, u64 first) {
  std::vector<Hit>& hits = query.clues.hits;
  // Towards an end of the read as it was given.
  const auto takes_the_rest = [&](Hit& hit, Direction given) {
    if (hit.voucher == Hit::kNoVoucher) return false;
    const StrandPart& part = parts_.at(hit.position());
    Comparison comparison = query.against({index_.catalog.reference(), part.shift, part.offsets}, hit.is_reverse());
    const Range all = comparison.read.offsets = query.on_strand(seed, hit.is_reverse());
    const Direction direction = (given == kRightward) != hit.is_reverse() ? kRightward : kLeftward;
    const Point at = direction == kRightward ? hit.stripe.end() : hit.stripe.begin();
    if (comparison.matches(at, direction) < Comparison::room_in(comparison.read, at.read, direction)) return false;
    (direction == kRightward ? hit.stripe.read.end : hit.stripe.read.begin) =
        direction == kRightward ? all.end : all.begin;
    return true;
  };
  for (u64 i = first; i < hits.size(); ++i) {
    if (takes_the_rest(hits[i], kRightward)) hits.resize(i + 1);
  }
  for (u64 i = hits.size(); i-- > first;) {
    if (!takes_the_rest(hits[i], kLeftward)) continue;
    hits.erase(hits.begin() + static_cast<i64>(first), hits.begin() + static_cast<i64>(i));
    return;
  }
}

}  // namespace tseed
