#include "core/places/sole_locus.hpp"

#include <array>
#include <utility>

#include "core/support/dispatch.hpp"

namespace tseed {

TSEED_HOT_LOOP void take_sole_loci(const Index& index, PackedBases query, std::span<Match> matches) {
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
    }
    Match& match = matches[i];
    if (match.diagonal == kNoDiagonal) continue;
    const Range bases{match.at + match.diagonal, match.at + match.diagonal + match.length};
    if (bases.begin < 1 || bases.end >= length) continue;
    if (match.may_have_several_loci() && match.length < breaks.context_length()) continue;
    if (common_prefix(query, match.at, catalog.reference(), bases.begin, match.length) < match.length) continue;
    if (!parts.at(bases.begin).holds(bases)) continue;
    if (match.may_have_several_loci() && breaks.repeats().may_hold(query.some_at(match.at))) {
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
