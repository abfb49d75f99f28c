#include "core/locate/locator.hpp"

#include "core/places/sole_locus.hpp"

namespace tseed {

void Locator::seed(std::span<const Request> requests, i64 min_length, u64 most_loci) {
  pieces_.clear();
  owners_.clear();
  for (const Request& request : requests) {
    Query& query = *request.query;
    query.clues.is_seeded = true;
    query.for_each_stretch(request.letters, [&](Range bases) {
      if (bases.length() < min_length) return;
      pieces_.push_back(
          {query.origin + bases.begin, query.origin + bases.end, query.origin, query.number, query.clues.diagonal});
      owners_.push_back(&query);
    });
  }
  if (pieces_.empty()) return;
  const ReadBatch& batch = *owners_[0]->batch;
  const SearchOptions options{.min_length = min_length, .tunnels = uses_tunnels_, .bounds_overlap = true, .loci = true};
  counters_ += search_.run(index_, options, batch, pieces_, matches_);
  seed_count_ += matches_.size();
  for (Match& match : matches_) {
    const i64 guess = pieces_[match.piece].diagonal;
    if (match.diagonal == kNoDiagonal && guess != kNoDiagonal)
      match.diagonal = match.reversed ? index_.catalog.reference_length() - batch.query_length() - guess : guess;
  }
  take_sole_loci(index_, batch.query(), matches_, Placing::kByDiagonal);
  hit_finder_.find(matches_, {batch.query(), owners_, most_loci});
}

/// Returns whether another is wanted. The longer they are, the fewer places hold them.
bool Locator::count_phrase(u64 request, i64 bases_left) {
  // A longer one would cost more to search than it saves in hits.
  constexpr i64 kLongestPhrase = 256;
  Cutting& cutting = cuttings_[request];
  if (--cutting.wanted == 0) return false;
  cutting.length = std::clamp(bases_left / cutting.wanted, index_.breaks.context_length(), kLongestPhrase);
  return true;
}

void Locator::add_match(const PhraseSearch::Walk& walk) {
  Match& match = matches_.emplace_back();
  match.piece = walk.stretch;
  match.at = walk.bases.begin;
  match.length = walk.bases.length();
  match.rows = walk.rows;
  match.has_rows = true;
  match.toehold = {walk.top_below, walk.top_at, walk.has_new_top ? Toehold::Source::kBelowRow : Toehold::Source::kKmer};
  if (match.length < index_.kmers.k()) match.toehold = {0, match.at, Toehold::Source::kSearch};
}

TSEED_HOT_LOOP void Locator::find_copies(std::span<const CopyRequest> requests, PackedBases bases, u64 most_loci) {
  using Next = PhraseSearch::Next;
  const u64 few_loci = most_loci > kUsualMostLoci ? most_loci : most_loci / 4;
  matches_.clear();
  owners_.clear();
  cuttings_.clear();
  for (u64 i = 0; i < requests.size(); ++i) {
    owners_.push_back(requests[i].query);
    cuttings_.push_back({requests[i].wanted + 1, 0, std::nullopt});
    count_phrase(i, requests[i].letters.length());
  }
  const auto stretch_of = [&](u64 i) {
    return Range{owners_[i]->origin + requests[i].letters.begin, owners_[i]->origin + requests[i].letters.end};
  };
  const auto take_sole = [&](u64 i, Range phrase) {
    ++counters_.filter_probes;
    owners_[i]->clues.add_listed({phrase.begin - owners_[i]->origin, phrase.end - owners_[i]->origin});
    return count_phrase(i, phrase.begin - stretch_of(i).begin);
  };
  const auto judge = [&](const PhraseSearch::Walk& walk) {
    ++counters_.steps;
    const bool is_last = walk.bases.begin == walk.limit;
    const bool is_context = walk.bases.length() >= index_.breaks.context_length();
    if (!is_context && !is_last && walk.rows.size() > 0) return Next::kLonger;
    Cutting& cutting = cuttings_[walk.stretch];
    const u64 depth = requests[walk.stretch].depth;
    if (walk.rows.size() > depth && walk.bases.length() < cutting.length && !is_last) return Next::kLonger;
    if (walk.rows.size() > few_loci * depth) {
      if (is_context && (!cutting.crowded || cutting.crowded->bases.length() < walk.bases.length()))
        cutting.crowded = walk;
      return Next::kLonger;
    }
    add_match(walk);
    return count_phrase(walk.stretch, walk.bases.begin - walk.limit) ? Next::kNewPhrase : Next::kDone;
  };
  phrases_.cut(index_.kmers, index_.breaks.repeats(), bases, requests.size(), stretch_of, take_sole, judge);
  // Where the phrases are too few to rule the other copies out, a sample shows how close those are.
  for (const Cutting& cutting : cuttings_) {
    if (cutting.wanted > (requests[&cutting - cuttings_.data()].wanted - 1) / 2 && cutting.crowded)
      add_match(*cutting.crowded);
  }
  hit_finder_.find(matches_, {bases, owners_, most_loci, true});
}

}  // namespace tseed
