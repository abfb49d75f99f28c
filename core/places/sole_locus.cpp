#include "core/places/sole_locus.hpp"

#include <array>
#include <utility>

#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

bool holds_phrase(const Index& index, Range bases) {
  return index.notes.exist() && index.notes.first_phrase(index.notes.on_forward_strand(bases));
}

/// Where no haplotype leaves a diagonal, one stretch of it that has a sole locus places all of a match.
bool lies_on_its_diagonal(const Index& index, PackedBases query, const Match& match, Range bases) {
  const PackedBases reference = index.catalog.reference();
  const KmerFilter& repeats = index.breaks.repeats();
  if (!index.notes.exist() || index.notes.has(NoteBlock::kDeparture, index.notes.on_forward_strand(bases)))
    return false;
  for (i64 at = bases.begin; at + repeats.k() <= bases.end; ++at) {
    const Range spelled{at, at + common_prefix(query, at - match.diagonal, reference, at, bases.end - at)};
    if (spelled.length() >= repeats.k() && (holds_phrase(index, spelled) || !repeats.may_hold(reference.some_at(at))))
      return true;
    at = spelled.end;
  }
  return false;
}

}  // namespace

TSEED_HOT_LOOP void take_sole_loci(const Index& index, PackedBases query, std::span<Match> matches, Placing placing) {
  constexpr u64 kAhead = 8;
  const Catalog& catalog = index.catalog;
  const LocusBreaks& breaks = index.breaks;
  const i64 length = catalog.reference_length();
  const auto take = [&](Match& match) {
    match.top = index.map.reference_position(match.at + match.diagonal);
    match.has_rows = false;
  };
  // A match often starts in a repeat and goes on past it. Only the breaks can tell, and these wait for them together.
  std::array<Match*, 64> doubtful;
  u64 doubtful_count = 0;
  const auto ask_breaks = [&] {
    const auto waiting = std::span(doubtful).first(std::exchange(doubtful_count, 0));
    for (const Match* match : waiting) breaks.prefetch_breaks(match->rows.begin);
    for (Match* match : waiting) {
      if (breaks.has_fewer_than(match->rows, 1)) take(*match);
    }
  };
  StrandParts parts(catalog);
  for (u64 i = 0; i < matches.size(); ++i) {
    if (i + kAhead < matches.size() && matches[i + kAhead].diagonal != kNoDiagonal) {
      const Match& coming = matches[i + kAhead];
      catalog.reference().prefetch_base(std::clamp<i64>(coming.at + coming.diagonal, 0, length));
      catalog.reference().prefetch_base(std::clamp<i64>(coming.at + coming.diagonal + coming.length, 0, length));
      const i64 middle = std::clamp<i64>(coming.at + coming.diagonal + coming.length / 2, 0, length);
      if (placing == Placing::kByDiagonal) index.notes.prefetch_notes(std::min(middle, length - middle));
    }
    Match& match = matches[i];
    if (match.diagonal == kNoDiagonal) continue;
    const Range bases{match.at + match.diagonal, match.at + match.diagonal + match.length};
    if (bases.begin < 1 || bases.end >= length) continue;
    if (match.may_have_several_loci() && match.length < breaks.context_length()) continue;
    const bool is_exact =
        common_prefix(query, match.at, catalog.reference(), bases.begin, match.length) == match.length;
    if ((!is_exact && placing == Placing::kByFirstBase) || !parts.at(bases.begin).holds(bases)) continue;
    if (!is_exact) {
      if (lies_on_its_diagonal(index, query, match, bases)) take(match);
    } else if (match.may_have_several_loci() && (placing == Placing::kByFirstBase || !holds_phrase(index, bases)) &&
               breaks.repeats().may_hold(query.some_at(match.at))) {
      breaks.prefetch_bucket(match.rows.begin);
      doubtful[doubtful_count++] = &match;
      if (doubtful_count == doubtful.size()) ask_breaks();
    } else {
      take(match);
    }
  }
  ask_breaks();
}

}  // namespace tseed
