#include "core/chain/short_way.hpp"

#include "core/chain/hit_finder.hpp"
#include "core/chain/scoring.hpp"
#include "core/chain/tracer.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {

void PlainRead::chain(Candidates& found) const {
  found.clear();
  for (const Range side : sides()) {
    if (side.length() > 0) found.anchors.push_back({side, diagonal});
  }
  const i64 errors = error < length ? 1 : 0;
  Candidate& chain = found.chains.emplace_back();
  chain.strand = strand;
  chain.anchors = {0, std::ssize(found.anchors)};
  chain.read = {found.anchors.front().read.begin, found.anchors.back().read.end};
  chain.reference = {chain.read.begin + diagonal, chain.read.end + diagonal};
  chain.scored = {0, length};
  chain.evidence = chain.score = length - kEditCost * errors;
  chain.matches = length - errors;
  chain.columns = chain.read.length();
  chain.haplotypes = haplotypes;
  chain.position = position;
}

/// Returns false unless each of the read's seeds has one locus, and is a side of its error.
inline bool ShortWay::describe(const ReadBatch& batch, std::span<const Match> seeds, PlainRead& read) {
  const Match& first = seeds.front();
  const Match& last = seeds.back();
  if (seeds.size() > 2 || !first.has_top() || !last.has_top() || first.diagonal != last.diagonal ||
      std::min(first.length, last.length) < kShortestContext || !batch.holes_of(read.number).empty())
    return false;
  // The matches are of the read's reverse complement.
  const Catalog& catalog = index_.catalog;
  const i64 origin = batch.range_of(read.number).begin;
  const i64 start = origin + catalog.reference_length() - batch.query_length() - first.diagonal;
  const auto bases_of = [&](const Match& seed) {
    const i64 begin = mirror(seed.at, seed.length, batch.query_length()) - origin;
    return Range{begin, begin + seed.length};
  };
  const Range seed = bases_of(first);
  read.position = start + seed.begin;
  read.error = seed.begin > 0 ? seed.begin - 1 : seed.end;
  read.haplotypes = std::min(first.count(), last.count());
  const StrandPart& part = parts_.at(read.position);
  read.strand = part.strand;
  read.diagonal = start - part.shift;
  if (!part.holds({start, start + read.length})) return false;

  const auto [before, after] = read.sides();
  if (seeds.size() == 2) return seed == before && bases_of(last) == after;
  const Range rest = seed == before ? after : before;
  // With the error, so many bases could be a solid match on another diagonal, which a trace would take.
  return (seed == before || seed == after) && rest.length() != kSolid - 1 &&
         common_prefix(batch.query(), origin + rest.begin, catalog.reference(), start + rest.begin, rest.length()) ==
             rest.length();
}

inline void ShortWay::drop_repeats(const ReadBatch& batch) {
  constexpr u64 kAhead = 8;
  std::array<RivalPieces::FirstProbes, kAhead> probes;
  u64 kept = 0;
  for (u64 i = 0; i < reads_.size() + kAhead; ++i) {
    if (i >= kAhead) {
      const PlainRead& read = reads_[i - kAhead];
      to_search_.clear();
      if (!rival_pieces_.are_unique(probes[i % kAhead]))
        rival_pieces_.choose(stretch_of(batch, read.number), read.sides(), to_search_);
      if (to_search_.empty()) reads_[kept++] = read;
    }
    if (i < reads_.size()) rival_pieces_.ask(batch, reads_[i].number, reads_[i].sides(), probes[i % kAhead]);
  }
  reads_.resize(kept);
}

TSEED_HOT_LOOP void ShortWay::take(const ReadBatch& batch, std::span<const ReadBatch::Piece> pieces, i64 min_score,
                                   std::vector<Match>& matches) {
  reads_.clear();
  for (u64 first = 0, end = 0; first < matches.size(); first = end) {
    PlainRead read{};
    read.number = pieces[matches[first].piece].read;
    read.length = batch.range_of(read.number).length();
    while (end < matches.size() && pieces[matches[end].piece].read == read.number) ++end;
    if (read.length - kEditCost >= min_score && describe(batch, {&matches[first], end - first}, read))
      reads_.push_back(read);
  }
  drop_repeats(batch);
  auto next = reads_.begin();
  std::erase_if(matches, [&](const Match& match) {
    const u64 read = pieces[match.piece].read;
    if (next != reads_.end() && next->number < read) ++next;
    return next != reads_.end() && next->number == read;
  });
  for (const PlainRead& read : reads_) index_.map.prefetch_depth(read.position);
}

}  // namespace tseed
