#pragma once

#include "core/search/search_context.hpp"

// A match that is too short to hold a node's string cannot land. But if it has one locus, and no haplotype varies
// there, then the reference's notes tell that it is maximal, and the depth is its count.

namespace tseed {

/// Whether so many matches fall between two nodes that it pays to ask.
inline bool counts_from_notes(const SearchContext& context) {
  const Index& index = context.index;
  return index.tunnels.stride() >= kBasesPerWord && context.rows_for <= SearchContext::RowsFor::kRepeats &&
         index.notes.exist() && index.map.depth_sample(0);
}

/// For a match that ends at a position of R.
inline void prefetch_noted_count(SearchContext& context, i64 end) {
  const Index& index = context.index;
  const i64 forward = index.notes.on_forward_strand({end - 1, end}).begin;
  index.notes.prefetch_notes(forward, context.fetch);
  index.notes.prefetch_notes(index.map.depth_sample(forward).value_or(0), context.fetch);
  index.map.prefetch_depth(forward, context.fetch);
}

/// Ends a search that has not begun, if it can.
inline bool take_noted_count(const SearchContext& context, Suffix& suffix, i64 diagonal) {
  const Index& index = context.index;
  const i64 end = suffix.end + diagonal;
  const i64 length = common_suffix(context.query, suffix.end, index.catalog.reference(), end, std::min(suffix.room(), end - 1));
  // With the base that ends it.
  const Range compared = index.notes.on_forward_strand({end - length - 1, end});
  const i64 forward = index.notes.on_forward_strand({end - 1, end}).begin;
  const i64 sample = index.map.depth_sample(forward).value_or(0);
  if (2 * std::max(compared.end, sample + 1) > index.catalog.reference_length() || compared.begin < 1 ||
      index.notes.has(NoteBlock::kVariant, compared) ||
      index.notes.has(NoteBlock::kDeparture, compared.hull({sample, sample + 1})) ||
      !index.notes.first_phrase(index.notes.on_forward_strand({end - length, end})) ||
      index.map.depth(forward) < context.min_count)
    return false;
  suffix.at = suffix.end - length;
  suffix.rows = {0, index.map.depth(forward)};
  suffix.has_rows = false;
  suffix.toehold = {0, suffix.at, Toehold::Source::kSearch};
  return true;
}

}  // namespace tseed
