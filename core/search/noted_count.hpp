#pragma once

#include "core/index/invariant_count.hpp"
#include "core/search/search_context.hpp"

// A match that is too short to hold a node's string cannot land. But if it has one locus, and no haplotype varies
// there, then the reference's notes tell that it is maximal, and the depth is its count.

namespace tseed {

/// Whether so many matches fall between two nodes that it pays to ask.
inline bool counts_from_notes(const SearchContext& context, const Suffix& suffix) {
  // With more bases left a match mostly runs on into a variant, so its notes would be read in vain.
  constexpr i64 kMostRoom = 256;
  const Index& index = context.index;
  return index.tunnels.stride() >= kBasesPerWord && suffix.room() <= kMostRoom &&
         context.rows_for <= SearchContext::RowsFor::kRepeats && index.notes.exist() && index.map.depth_sample(0);
}

/// For a match that ends at a position of R.
inline void prefetch_noted_count(SearchContext& context, i64 end) {
  const Index& index = context.index;
  const i64 forward = index.notes.on_forward_strand({end - 1, end}).begin;
  index.notes.prefetch_notes(forward, context.fetch);
  index.notes.prefetch_notes(index.map.depth_sample(forward).value_or(0), context.fetch);
  index.map.prefetch_depth(forward, context.fetch);
}

/// The bases of R that a search would go on to match, if no haplotype varies there or at the base that ends them.
inline std::optional<Range> invariant_rest(const SearchContext& context, const Suffix& suffix, i64 diagonal) {
  const Index& index = context.index;
  const i64 end = suffix.at + diagonal;
  const i64 length =
      common_suffix(context.query, suffix.at, index.catalog.reference(), end, std::min(suffix.room(), end - 1));
  const Range compared = index.notes.on_forward_strand({end - length - 1, end});
  if (2 * compared.end > index.catalog.reference_length() || index.notes.has(NoteBlock::kVariant, compared))
    return std::nullopt;
  return Range{end - length, end};
}

/// Ends a search that has not begun, if it can.
inline bool take_noted_count(const SearchContext& context, Suffix& suffix, i64 diagonal) {
  const Index& index = context.index;
  const std::optional<Range> rest = invariant_rest(context, suffix, diagonal);
  if (!rest) return false;
  const Range match = index.notes.on_forward_strand(*rest);
  const i64 forward = index.notes.on_forward_strand({rest->end - 1, rest->end}).begin;
  const std::optional<u64> count = invariant_count(index.notes, index.map, match, forward);
  if (count < context.min_count || !index.notes.first_phrase(match)) return false;
  suffix.at = suffix.end - rest->length();
  suffix.rows = {0, count.value_or(0)};
  suffix.has_rows = false;
  suffix.toehold = {0, suffix.at, Toehold::Source::kSearch};
  return true;
}

/// Where a search should try finish_by_notes(), given that it has a haplotype's substitution at a position.
inline i64 past_noted_substitution(const SearchContext& context, const Suffix& suffix, i64 at, i64 diagonal) {
  constexpr i64 kCell = NoteBlock::kCellBases;
  const i64 length = context.index.catalog.reference_length();
  // It must have a phrase on one side.
  const i64 phrase = ReferenceNotes::short_phrase_length(length) + kCell;
  const i64 position = at + diagonal;
  return at - (suffix.end - at > phrase ? 0 : phrase) -
         (2 * position < length ? position % kCell : kCell - 1 - mirror<i64>(position, 1, length) % kCell);
}

/// Ends a search that has its rows, if they all have one locus and none can leave before the match ends.
inline bool finish_by_notes(const SearchContext& context, Suffix& suffix, i64 diagonal) {
  const Index& index = context.index;
  const std::optional<Range> rest = invariant_rest(context, suffix, diagonal);
  if (!rest) return false;
  const i64 end = std::min(suffix.end + diagonal, index.catalog.reference_length());
  // The phrase lies on this side of the substitution, or on that.
  for (i64 begin = rest->end, sides = 2; begin < end && sides > 0; ++begin, --sides) {
    const Range spelled{
        begin, begin + common_prefix(context.query, begin - diagonal, index.catalog.reference(), begin, end - begin)};
    const Range all = index.notes.on_forward_strand({rest->begin, spelled.end});
    if (2 * all.end > index.catalog.reference_length() || index.notes.has(NoteBlock::kDeparture, all)) return false;
    if (index.notes.first_phrase(index.notes.on_forward_strand(spelled))) {
      // The top row stays the top one, so the toehold holds.
      suffix.at -= rest->length();
      suffix.rows = {0, suffix.rows.size()};
      suffix.has_rows = false;
      return true;
    }
    begin = spelled.end;
  }
  return false;
}

}  // namespace tseed
