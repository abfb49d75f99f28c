#include "core/chain/hit_finder.hpp"

#include "core/places/toeholds.hpp"

namespace tseed {
namespace {

/// A match with more breaks than this is a common repeat, and only this many of them are tried.
constexpr u64 kMostLoci = 32;
constexpr u64 kSampledLoci = 8;
/// An occurrence has a sure place if this many of its bases do, or half of them.
constexpr i64 kFewestSureBases = 24;
constexpr u64 kAhead = 8;

Range in_query(const Match& match, i64 query_length) {
  const i64 begin = match.reversed ? mirror(match.at, match.length, query_length) : match.at;
  return {begin, begin + match.length};
}

Range in_read(const Match& match, const ReadBatch& batch, const ReadBatch::Piece& piece) {
  const Range bases = in_query(match, batch.query_length());
  return {bases.begin - piece.origin, bases.end - piece.origin};
}

}  // namespace

/// For a caller that asks for each match in turn.
std::pair<u64, u64> HitFinder::breaks_of(std::span<const Match> matches, u64 now) const {
  const auto may_have_breaks = [&](u64 i) {
    return i < matches.size() && matches[i].has_rows && matches[i].count() > 1;
  };
  if (may_have_breaks(now + 2 * kAhead)) index_.breaks.prefetch_bucket(matches[now + 2 * kAhead].rows);
  if (may_have_breaks(now + kAhead)) index_.breaks.prefetch_breaks(matches[now + kAhead].rows);
  return may_have_breaks(now) ? index_.breaks.within(matches[now].rows) : std::pair<u64, u64>{};
}

void HitFinder::list_occurrences(const ReadBatch& batch, std::span<const ReadBatch::Piece> pieces,
                                 std::span<Match> matches, MatchHits& found) {
  for (u64 i = 0; i < matches.size(); ++i) {
    const Match& match = matches[i];
    const auto [first, end] = breaks_of(matches, i);
    occurrences_.push_back({&match, match.top});
    const u64 count = end - first;
    const u64 tried = count < kMostLoci ? count : kSampledLoci;
    if (tried < count) {
      while (found.sampled.starts.size() <= pieces[match.piece].read) found.sampled.end_list();
      found.sampled.items.push_back(in_read(match, batch, pieces[match.piece]));
    }
    for (u64 k = 0; k < tried; ++k) {
      occurrences_.push_back({&match, index_.breaks.position(first + (tried < count ? k * count / tried : k))});
    }
  }
}

void HitFinder::find(const ReadBatch& batch, std::span<const ReadBatch::Piece> pieces, std::span<Match> matches,
                     Purpose purpose, MatchHits& found) {
  if (purpose == Purpose::kRivals) {
    u64 kept = 0;
    for (u64 i = 0; i < matches.size(); ++i) {
      if (const auto [first, end] = breaks_of(matches, i); first < end) matches[kept++] = matches[i];
    }
    matches = matches.first(kept);
  }
  resolve_toeholds(index_, batch.query(), matches);
  occurrences_.clear();
  found.hits.reset();
  found.strays.reset();
  found.sampled.reset();
  list_occurrences(batch, pieces, matches, found);

  const auto end_lists_before = [&](u64 read) {
    while (found.hits.starts.size() <= read) {
      found.hits.end_list();
      found.strays.end_list();
    }
  };
  const Match* last_stray = nullptr;
  for (u64 i = 0; i < occurrences_.size(); ++i) {
    if (i + 2 * kAhead < occurrences_.size()) index_.map.prefetch_bucket(occurrences_[i + 2 * kAhead].position);
    if (i + kAhead < occurrences_.size()) index_.map.prefetch_segment(occurrences_[i + kAhead].position);
    auto [match, position] = occurrences_[i];
    if (match->reversed) position = {mirror<u64>(position.value, match->length, index_.parameters.text_length)};
    const ReadBatch::Piece& piece = pieces[match->piece];
    end_lists_before(piece.read);
    const Range seed = in_read(*match, batch, piece);
    const u64 known = found.hits.items.size();
    bool is_sure = add_hits(seed, position, purpose, found.hits.items);
    const bool is_alone = (i == 0 || occurrences_[i - 1].match != match) &&
                          (i + 1 == occurrences_.size() || occurrences_[i + 1].match != match);
    if (is_alone && !(is_sure && found.hits.items[known].stripe.read.holds(seed))) {
      is_sure |= prefer_reference(batch.query(), seed, piece.origin, known, found.hits.items);
    }
    if (is_sure || match == last_stray) continue;
    found.strays.items.push_back({seed, position});
    last_stray = match;
  }
  end_lists_before(batch.read_count());
  while (found.sampled.starts.size() <= batch.read_count()) found.sampled.end_list();
}

bool HitFinder::add_hits(Range seed, TextPos position, Purpose purpose, std::vector<Hit>& hits) {
  const u64 first = hits.size();
  i64 sure_bases = 0;
  for (i64 at = seed.begin; at < seed.end;) {
    const ReferenceMap::Stretch stretch = index_.map.stretch_from(position + (at - seed.begin));
    const Range bases{at, std::min(seed.end, at + static_cast<i64>(stretch.length))};
    at = bases.end;
    if (stretch.target == ReferenceMap::kUnmapped) continue;
    hits.push_back(make_hit(bases, stretch.target));
    hits.back().is_sought = purpose == Purpose::kRivals;
    if (!index_.map.is_sure(stretch)) continue;
    hits.back().vouched = seed;
    sure_bases += bases.length();
  }
  if (sure_bases >= std::min(kFewestSureBases, seed.length() / 2)) return true;
  for (Hit& hit : std::span(hits).subspan(first)) hit.vouched = {};
  return false;
}

/// Any occurrence may stand for a seed with one locus, and which one does depends on the way that its search took. So
/// that the chains do not, the reference's own is taken if there is one. The seed's hits are those from `first` on.
bool HitFinder::prefer_reference(PackedBases query, Range seed, i64 origin, u64 first, std::vector<Hit>& hits) const {
  for (Hit hit : std::span(hits).subspan(first)) {
    const i64 start = seed.begin + hit.stripe.diagonal;
    if (!hit.part.offsets.holds({start, start + seed.length()}) ||
        common_prefix(query, origin + seed.begin, index_.catalog.reference(), start + hit.part.shift, seed.length()) <
            seed.length()) {
      continue;
    }
    hit.stripe.read = hit.vouched = seed;
    hits.resize(first);
    hits.push_back(hit);
    return true;
  }
  return false;
}

Hit HitFinder::make_hit(Range read, i64 position) {
  if (!part_.offsets.holds({position - part_.shift, position - part_.shift + 1})) {
    part_ = index_.catalog.strand_part(position);
  }
  // Tracing will compare the bases on both sides.
  constexpr i64 kNearby = 128;
  index_.catalog.reference().prefetch_base(position - std::min({read.begin, position, kNearby}));
  index_.catalog.reference().prefetch_base(position + kNearby);
  return {{read, position - part_.shift - read.begin}, part_, {}};
}

void HitFinder::add_minimizer_hits(const Stretch& read, Range bases, std::vector<Hit>& hits) {
  const Anchors& anchors = index_.anchors;
  minimizers_.clear();
  for (i64 at = bases.begin; at + anchors.window() <= bases.end; at += Anchors::kKmersPerWindow / 2) {
    const Anchors::Minimizer minimizer = anchors.minimizer(read.bases, at + read.shift);
    if (!minimizers_.empty() && minimizers_.back().start == minimizer.start) continue;
    minimizers_.push_back(minimizer);
    anchors.prefetch_slots(minimizer);
  }
  for (const Anchors::Minimizer& minimizer : minimizers_) {
    const std::optional<Anchors::Anchor> anchor = anchors.find(minimizer);
    if (!anchor) continue;
    const i64 position = minimizer.start + anchor->diagonal;
    if (common_prefix(read.bases, minimizer.start, index_.catalog.reference(), position, anchors.k()) < anchors.k())
      continue;
    const i64 begin = minimizer.start - read.shift;
    hits.push_back(make_hit({begin, begin + anchors.k()}, position));
  }
}

}  // namespace tseed
