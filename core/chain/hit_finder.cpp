#include "core/chain/hit_finder.hpp"

#include <tuple>

#include "core/places/toeholds.hpp"

namespace tseed {
namespace {

/// Fewer bases without a place are no sign of sequence that the reference lacks.
constexpr i64 kFewestStrayBases = 12;

Range in_read(const Match& match, const ReadBatch& batch, const ReadBatch::Piece& piece) {
  const i64 begin = (match.reversed ? mirror(match.at, match.length, batch.query_length()) : match.at) - piece.origin;
  return {begin, begin + match.length};
}

}  // namespace

void HitFinder::find(const ReadBatch& batch, std::span<Match> matches, const Request& request, MatchHits& found) {
  if (request.seeks_rivals) matches = witnesses_.keep_repeated(matches);
  resolve_toeholds(index_, batch.query(), matches);
  found.hits.reset();
  found.strays.reset();
  found.sampled.assign(batch.read_count(), 0);
  const auto end_lists_before = [&](u64 read) {
    while (found.hits.starts.size() <= read) {
      found.hits.end_list();
      found.strays.end_list();
    }
  };
  std::array<WitnessFinder::Limit, WitnessFinder::kGroup> limits;
  for (u64 first = 0; first < matches.size(); first += limits.size()) {
    const auto group = matches.subspan(first, std::min(limits.size(), matches.size() - first));
    for (u64 i = 0; i < group.size(); ++i) limits[i] = limit_for(group[i], request);
    witnesses_.find(group, batch.query(), limits);
    for (u64 i = 0; i < group.size(); ++i) {
      end_lists_before(request.pieces[group[i].piece].read);
      add_hits(batch, group[i], i, request, found);
    }
  }
  end_lists_before(batch.read_count());
}

WitnessFinder::Limit HitFinder::limit_for(const Match& match, const Request& request) const {
  // Where copies are nearly identical, the haplotypes' rows interleave, and a few loci have many witnesses.
  constexpr u64 kMostWitnessesOfFewLoci = 256;
  const bool has_few_loci = match.count() <= kSampledLoci * index_.map.mean_depth();
  const u64 most = std::max(request.most_loci, has_few_loci ? kMostWitnessesOfFewLoci : 0);
  const u64 dice = (request.dice[request.pieces[match.piece].read] + match.length) * kHashMultiplier;
  // If its seeds had all their loci tried, no rival can tie for the read's place, so not every copy needs its turn.
  const bool may_be_uneven = request.seeks_rivals && request.most_loci <= kUsualMostLoci &&
                             request.sampled_seeds[request.pieces[match.piece].read] == 0;
  return {most, request.most_loci > kUsualMostLoci ? most : kSampledLoci, dice, may_be_uneven};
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

void HitFinder::add_hits(const ReadBatch& batch, const Match& match, u64 number, const Request& request,
                         MatchHits& found) {
  const ReadBatch::Piece& piece = request.pieces[match.piece];
  const Range seed = in_read(match, batch, piece);
  const u64 alone = merge_witnesses(witnesses_.of(number), match.length);
  float loci = 1;
  if (const u64 left_out = witnesses_.left_out(number); left_out > 0 && alone > 0) {
    // By Good and Turing's rule, the share of the witnesses that came alone is that of the others that are new.
    loci += static_cast<float>(left_out * alone) / static_cast<float>(witnesses_.of(number).size() * distinct_.size());
    ++found.sampled[piece.read];
  }
  std::vector<Hit>& hits = found.hits.items;
  const u64 first = hits.size();
  for (const Witness& witness : distinct_) {
    last_witness_ += last_witness_ == ~u32{0} ? 2 : 1;
    const u64 rows = loci == 1 ? witness.rows : static_cast<u64>(static_cast<float>(witness.rows) / loci) + 1;
    const Vouch whole{seed, seed, last_witness_, static_cast<u32>(std::min<u64>(rows, ~u32{0}))};
    if (witness.is_exact) {
      const i64 start = witness.stretch.target;
      hits.push_back(lifter_.hit_at(
          seed, match.reversed ? mirror(start, match.length, index_.catalog.reference_length()) : start));
      hits.back().vouch = whole;
      continue;
    }
    const TextPos position{match.reversed
                               ? mirror<u64>(witness.position.value, match.length, index_.parameters.text_length)
                               : witness.position.value};
    const Range unplaced = lifter_.lift(stretch_of(batch, piece.read), whole, position, hits);
    if (unplaced.length() >= std::min(kFewestStrayBases, seed.length()))
      found.strays.items.push_back({{unplaced, seed, whole.witness, whole.haplotypes}, position});
  }
  for (Hit& hit : std::span(hits).subspan(first)) {
    hit.loci = loci;
    hit.is_sought = request.seeks_rivals;
  }
}

void HitFinder::add_minimizer_hits(const Stretch& read, Range bases, std::vector<Hit>& hits) {
  const MinimizerTable& minimizers = index_.minimizers;
  minimizers_.clear();
  for (i64 at = bases.begin; at + minimizers.window() <= bases.end; at += MinimizerTable::kKmersPerWindow / 2) {
    const Minimizer minimizer = minimizers.minimizer(read.bases, at + read.shift);
    if (!minimizer.is_stored || (!minimizers_.empty() && minimizers_.back().start == minimizer.start)) continue;
    minimizers_.push_back(minimizer);
    minimizers.prefetch_slots(minimizer);
  }
  for (const Minimizer& minimizer : minimizers_) {
    const std::optional<MinimizerHit> hit = minimizers.find(minimizer);
    if (!hit) continue;
    const i64 position = minimizer.start + hit->diagonal;
    if (common_prefix(read.bases, minimizer.start, index_.catalog.reference(), position, minimizers.k()) <
        minimizers.k())
      continue;
    const i64 begin = minimizer.start - read.shift;
    hits.push_back(lifter_.hit_at({begin, begin + minimizers.k()}, position));
  }
}

}  // namespace tseed
