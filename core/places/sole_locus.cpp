#include "core/places/sole_locus.hpp"

#include "core/support/dispatch.hpp"

namespace tseed {

TSEED_HOT_LOOP void take_sole_loci(const Index& index, PackedBases query, std::span<Match> matches) {
  constexpr u64 kAhead = 8;
  const Catalog& catalog = index.catalog;
  const i64 length = catalog.reference_length();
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
    if (match.may_have_several_loci() &&
        (match.length < index.breaks.context_length() || index.breaks.repeats().may_hold(query.some_at(match.at)))) {
      continue;
    }
    if (common_prefix(query, match.at, catalog.reference(), bases.begin, match.length) < match.length) continue;
    if (!parts.at(bases.begin).holds(bases)) continue;
    match.top = index.map.reference_position(bases.begin);
    match.has_rows = false;
  }
}

}  // namespace tseed
