#pragma once

#include "core/search/backward_search.hpp"

namespace tseed {

// Starting a search: inside a tunnel if a diagonal leads to one, else at the k-mer table.

/// Until an anchor is unique, windows this far apart are tried.
inline constexpr i64 kAnchorSpacing = 30;
inline constexpr u8 kMostAnchors = 4;

inline bool BackwardSearch::is_inside_reference(const SearchContext& context, i64 position) {
  return position >= context.index.tunnels.depth() && position < context.index.catalog.reference_length();
}

/// Whether the bases before `end` lie in R on the diagonal or, after a short indel, near it. The diagonal then moves.
inline bool BackwardSearch::follows_near_diagonal(const SearchContext& context, i64 end) {
  constexpr i64 kCompared = 12;
  constexpr i64 kMostShift = (kBasesPerWord - kCompared) / 2;
  const i64 first = end + diagonal_ - kCompared - kMostShift;
  if (first < context.index.tunnels.depth() || first + kBasesPerWord >= context.index.catalog.reference_length())
    return false;
  const u64 wanted = context.query.kmer_at(end - kCompared, kCompared);
  const u64 near = context.index.catalog.reference().word_at(first);
  if (((near >> (2 * kMostShift)) & low_mask(2 * kCompared)) == wanted) return true;
  // Each base rules out the shifts at which it differs, all at once.
  u64 differs = 0;
#pragma GCC unroll 12
  for (i64 i = 0; i < kCompared; ++i) differs |= (near >> (2 * i)) ^ (((wanted >> (2 * i)) & 3) * kLowBitOfEachBase);
  const u64 shifts = ~(differs | (differs >> 1)) & kLowBitOfEachBase & low_mask(2 * (2 * kMostShift + 1));
  if (shifts == 0) return false;
  const i64 up = std::countr_zero(shifts >> (2 * kMostShift)) / 2;
  const i64 down = std::countl_zero(shifts << (62 - 2 * kMostShift)) / 2;
  diagonal_ += up <= down ? up : -down;
  return true;
}

/// Where a minimizer before `end` is sought. One from further off would tell little of the diagonal there.
inline Range BackwardSearch::anchor_bases(const Anchors& anchors, i64 end) const {
  return {std::max(limit_, end - anchors.window() - kAnchorSpacing), end};
}

inline Phase BackwardSearch::aim_at_anchor(SearchContext& context) {
  const Anchors& anchors = context.index.anchors;
  minimizer_ = anchors.last_stored(context.query, anchor_bases(anchors, end_ - anchors_tried_++ * kAnchorSpacing));
  is_minimizer_widened_ = false;
  anchors.prefetch_slots(minimizer_, context.fetch);
  return Phase::kAnchor;
}

/// Returns false if it has been widened already.
inline bool BackwardSearch::widen_minimizer(SearchContext& context) {
  if (std::exchange(is_minimizer_widened_, true)) return false;
  minimizer_ = context.index.anchors.widened(context.query, minimizer_);
  context.index.anchors.prefetch_slots(minimizer_, context.fetch);
  return true;
}

inline Phase BackwardSearch::use_anchor(SearchContext& context) {
  const Anchors& anchors = context.index.anchors;
  const std::optional<Anchors::Anchor> anchor = anchors.find(minimizer_);
  if (anchor && is_inside_reference(context, end_ + anchor->diagonal)) {
    if (!anchor->repeated || is_minimizer_widened_ || diagonal_ == kNoDiagonal) diagonal_ = anchor->diagonal;
    if (!anchor->repeated) return aim_at_diagonal(context);
    if (widen_minimizer(context)) return Phase::kAnchor;
  }
  if (is_persistent_ && anchors_tried_ < kMostAnchors &&
      end_ - limit_ >= anchors_tried_ * kAnchorSpacing + anchors.window()) {
    return aim_at_anchor(context);
  }
  is_diagonal_doubted_ = true;
  return diagonal_ == kNoDiagonal ? aim_at_table(context) : aim_at_diagonal(context);
}

inline Phase BackwardSearch::aim_at_diagonal(SearchContext& context) {
  node_ = context.index.tunnels.node_at(end_ - context.index.tunnels.depth() + diagonal_);
  context.index.catalog.reference().prefetch_base(end_ + diagonal_, context.fetch);
  prefetch_nodes(context, 0);
  return Phase::kLand;
}

/// Starts the search inside a tunnel: if the query's last m bases are R[j, j + m) for a node j, with m at least the
/// node's depth, their interval is its entrance or one of its narrowings.
inline Phase BackwardSearch::land(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  const i64 position = end_ + diagonal_;
  i64 matched = position - node_ * tunnels.stride();
  for (; node_ > 0 && matched < static_cast<i64>(tunnels.node(node_).depth); --node_) matched += tunnels.stride();
  const Node node = tunnels.node(node_);
  if (node.is_closed() || matched >= static_cast<i64>(node.depth) + tunnels.stride() || matched > end_ - limit_ ||
      common_suffix(context.query, end_, context.index.catalog.reference(), position, matched) < matched) {
    if (is_persistent_) plan_entry(context, end_);
    return aim_at_table(context);
  }
  at_ = end_ - matched;
  start_jumping(context);
  return Phase::kNarrow;
}

inline Phase BackwardSearch::narrow(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  inside_ = tunnels.narrow(node_, tunnels.node(node_), end_ - at_);
  if (inside_.size() < context.min_count) {
    enter_at_ = kNever;
    at_ = end_;
    return aim_at_table(context);
  }
  ++context.counters.landings;
  toehold_ = {0, at_, Toehold::Source::kSearch};
  return Phase::kJump;
}

inline Phase BackwardSearch::aim_at_table(SearchContext& context) {
  const KmerTable& table = context.index.kmers;
  if (end_ - limit_ < table.k()) return start_from_one_base(context);
  table.prefetch_interval(table.kmer_before(context.query, end_), context.fetch);
  return Phase::kTable;
}

inline Phase BackwardSearch::use_table(SearchContext& context) {
  const KmerTable& table = context.index.kmers;
  ++context.counters.table_lookups;
  const u64 kmer = table.kmer_before(context.query, end_);
  rows_ = table[kmer];
  if (rows_.size() < context.min_count) return start_from_one_base(context);
  at_ = end_ - table.k();
  toehold_ = {kmer, at_, Toehold::Source::kKmer};
  return arrive(context);
}

inline Phase BackwardSearch::start_from_one_base(SearchContext& context) {
  rows_ = context.index.runs.base_interval(context.query[end_ - 1]);
  if (rows_.size() < context.min_count) return Phase::kSearched;
  at_ = end_ - 1;
  toehold_ = {rows_.begin, at_, Toehold::Source::kRow};
  return arrive(context);
}

}  // namespace tseed
