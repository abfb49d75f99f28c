#include "core/search/backward_search.hpp"

#include <tuple>

#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

constexpr i64 kJumpsPerTurn = 16;
constexpr i64 kNodesPerLine = 64 / sizeof(Node);
constexpr u64 kMarksPerLine = 64 / sizeof(Mark);
/// Finding an entrance takes three turns, which fewer steps than this cannot repay.
constexpr i64 kFewestBasesToEnter = 6;
/// Until an anchor is unique, windows this far apart are tried.
constexpr i64 kAnchorSpacing = 30;
constexpr u8 kMostAnchors = 4;
/// How far ahead a search prefetches when its match is expected to be short.
constexpr i64 kShortMatch = 32;
/// Past this many differences from R, the diagonal is taken to be lost.
constexpr int kMostDifferences = 4;
/// Copies of an entrance are told apart by at most this many bases.
constexpr i64 kBasesToChooseCopy = 256;

}  // namespace

SearchContext::SearchContext(const Index& searched, const SearchOptions& options, PackedBases bases)
    : index(searched), query(bases), min_count(options.min_count), keeps_toehold(options.wants_places()) {
  if (options.task == Task::kLongestSuffix) {
    rows_for = RowsFor::kAll;
  } else if (options.max_positions > 1 || options.genomes) {
    rows_for = RowsFor::kSeveral;
  } else if (options.loci || options.reseed) {
    rows_for = RowsFor::kRepeats;
  }
}

TSEED_HOT_LOOP Phase BackwardSearch::begin(SearchContext& context, const Request& request) {
  at_ = end_ = request.end;
  limit_ = request.limit;
  diagonal_ = request.diagonal;
  is_reported_ = request.is_reported;
  is_entry_planned_ = false;
  const Index& index = context.index;
  const i64 depth = index.tunnels.depth();
  is_persistent_ = request.tunnelling == Tunnelling::kFull;
  enter_at_ = is_persistent_ ? end_ - depth : kNever;
  if (request.tunnelling == Tunnelling::kNone || end_ - limit_ < depth) return aim_at_table(context);
  if (diagonal_ != kNoDiagonal && follows_near_diagonal(context, end_)) return aim_at_diagonal(context);
  if (end_ - limit_ < index.anchors.window()) return aim_at_table(context);
  diagonal_ = kNoDiagonal;
  anchors_tried_ = 0;
  return aim_at_anchor(context);
}

TSEED_HOT_LOOP void BackwardSearch::take_turns(SearchContext& context, std::span<BackwardSearch> searches,
                                               TurnQueues& queues) {
  // A phase comes before those that lead to it, so that a lane's prefetches have a whole round to arrive.
  queues.serve(Phase::kJump, [&](u32 lane) { return searches[lane].jump(context); });
  queues.serve(Phase::kEnter, [&](u32 lane) { return searches[lane].enter(context); });
  queues.serve(Phase::kFindEntrance, [&](u32 lane) { return searches[lane].find_entrance(context); });
  queues.serve(Phase::kFindBucket, [&](u32 lane) { return searches[lane].find_bucket(context); });
  queues.serve(Phase::kStep, [&](u32 lane) { return searches[lane].arrive(context); });
  queues.serve(Phase::kLeave, [&](u32 lane) { return searches[lane].take_rows(context); });
  queues.serve(Phase::kTable, [&](u32 lane) { return searches[lane].use_table(context); });
  queues.serve(Phase::kNarrow, [&](u32 lane) { return searches[lane].narrow(context); });
  queues.serve(Phase::kLand, [&](u32 lane) { return searches[lane].land(context); });
  queues.serve(Phase::kAnchor, [&](u32 lane) { return searches[lane].use_anchor(context); });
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
  const auto is_at = [&](i64 shift) {
    return ((near >> (2 * (kMostShift + shift))) & low_mask(2 * kCompared)) == wanted;
  };
  if (is_at(0)) return true;
  for (i64 shift = 1; shift <= kMostShift; ++shift) {
    if (!is_at(shift) && !is_at(-shift)) continue;
    diagonal_ += is_at(shift) ? shift : -shift;
    return true;
  }
  return false;
}

inline Phase BackwardSearch::aim_at_anchor(const SearchContext& context) {
  const Anchors& anchors = context.index.anchors;
  minimizer_ = anchors.minimizer(context.query, end_ - anchors_tried_++ * kAnchorSpacing - anchors.window());
  anchors.prefetch_slots(minimizer_);
  return Phase::kAnchor;
}

inline Phase BackwardSearch::use_anchor(SearchContext& context) {
  const Index& index = context.index;
  if (const std::optional<Anchors::Anchor> anchor = index.anchors.find(minimizer_)) {
    const i64 position = end_ + anchor->diagonal;
    if (position >= index.tunnels.depth() && position < index.catalog.reference_length()) {
      if (!anchor->repeated || diagonal_ == kNoDiagonal) diagonal_ = anchor->diagonal;
      if (!anchor->repeated) return aim_at_diagonal(context);
    }
  }
  if (is_persistent_ && anchors_tried_ < kMostAnchors &&
      end_ - limit_ >= anchors_tried_ * kAnchorSpacing + index.anchors.window()) {
    return aim_at_anchor(context);
  }
  return diagonal_ == kNoDiagonal ? aim_at_table(context) : aim_at_diagonal(context);
}

inline Phase BackwardSearch::aim_at_diagonal(SearchContext& context) {
  node_ = context.index.tunnels.node_at(end_ - context.index.tunnels.depth() + diagonal_);
  context.index.catalog.reference().prefetch_base(end_ + diagonal_);
  prefetch_nodes(context, 0);
  return Phase::kLand;
}

/// Starts the search inside a tunnel: if the query's last m bases are R[j, j + m) for a node j, with m at least the
/// node's depth, their interval is its entrance or one of its narrowings.
inline Phase BackwardSearch::land(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  const i64 position = end_ + diagonal_;
  i64 matched = position - node_ * tunnels.stride();
  for (; node_ > 0 && matched < static_cast<i64>(tunnels.nodes()[node_].depth); --node_) matched += tunnels.stride();
  const Node& node = tunnels.nodes()[node_];
  if (node.mark_count == Node::kClosed || matched >= static_cast<i64>(node.depth) + tunnels.stride() ||
      matched > end_ - limit_ || node.rows < context.min_count ||
      common_suffix(context.query, end_, context.index.catalog.reference(), position, matched) < matched) {
    if (is_persistent_) plan_entry(context, end_);
    return aim_at_table(context);
  }
  ++context.counters.landings;
  at_ = end_ - matched;
  has_rows_ = false;
  inside_ = {0, node.rows};
  toehold_ = {static_cast<u64>(node_), at_, Toehold::Source::kNode};
  if (matched <= static_cast<i64>(node.reach)) return start_jumping(context);
  prefetch_nodes(context, kJumpsPerTurn);
  prefetch_marks(context);
  return Phase::kNarrow;
}

inline Phase BackwardSearch::narrow(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  const u64 number = tunnels.narrowing(tunnels.nodes()[node_], end_ - at_);
  const Mark& narrowing = tunnels.marks()[number];
  if (narrowing.rows < context.min_count) {
    enter_at_ = kNever;
    at_ = end_;
    return aim_at_table(context);
  }
  inside_ = {narrowing.start, u64{narrowing.start} + narrowing.rows};
  toehold_ = {number, at_, Toehold::Source::kMark};
  return Phase::kJump;
}

inline Phase BackwardSearch::aim_at_table(SearchContext& context) {
  const KmerTable& table = context.index.kmers;
  if (end_ - limit_ < table.k()) return start_from_one_base(context);
  prefetch(&table[context.query.kmer_at(end_ - table.k(), table.k())]);
  return Phase::kTable;
}

inline Phase BackwardSearch::use_table(SearchContext& context) {
  const KmerTable& table = context.index.kmers;
  const MoveTable& moves = context.index.moves;
  ++context.counters.table_lookups;
  const u64 kmer = context.query.kmer_at(end_ - table.k(), table.k());
  const KmerTable::Entry entry = table[kmer];
  if (entry.length == 0) return Phase::kSearched;
  rows_ = {moves.cursor(entry.top), moves.cursor(entry.bottom)};
  if (context.min_count > 1 && moves.count(rows_) < context.min_count) return start_from_one_base(context);
  has_rows_ = true;
  at_ = end_ - static_cast<i64>(entry.length);
  toehold_ = {kmer, at_, Toehold::Source::kKmer};
  return static_cast<i64>(entry.length) < table.k() ? Phase::kSearched : wait_for_rows(context);
}

Phase BackwardSearch::start_from_one_base(SearchContext& context) {
  const MoveTable& moves = context.index.moves;
  const u32 base = context.query[end_ - 1];
  const std::optional<Interval> rows = moves.base_interval(base);
  if (!rows || context.index.parameters.base_rows[base] < context.min_count) return Phase::kSearched;
  rows_ = *rows;
  has_rows_ = true;
  at_ = end_ - 1;
  toehold_ = {rows_.top.run, at_, Toehold::Source::kRunHead};
  return wait_for_rows(context);
}

inline Phase BackwardSearch::wait_for_rows(const SearchContext& context) const {
  // Settling often passes a run or two, and the next run's line costs little more than this one's.
  context.index.moves.prefetch_run(rows_.top.run);
  context.index.moves.prefetch_run(rows_.bottom.run + 1);
  return Phase::kStep;
}

inline Phase BackwardSearch::arrive(SearchContext& context) {
  const MoveTable& moves = context.index.moves;
  moves.settle(rows_);
  if (context.min_count > 1 && moves.count(rows_) < context.min_count) {
    rows_ = rows_before_;
    toehold_ = toehold_before_;
    ++at_;
    return Phase::kSearched;
  }
  if (at_ == limit_) return Phase::kSearched;
  if (at_ > enter_at_) return step(context);
  if (is_entry_planned_) return enter_as_planned(context);
  if (moves.meets_entrance(rows_.top.run) && moves.meets_entrance(rows_.bottom.run) &&
      at_ - limit_ >= kFewestBasesToEnter) {
    context.index.tunnels.entrances().prefetch_bucket(moves.key(rows_.top));
    return Phase::kFindBucket;
  }
  return step(context);
}

inline Phase BackwardSearch::step(SearchContext& context) {
  const MoveTable& moves = context.index.moves;
  ++context.counters.steps;
  if (context.min_count > 1) {
    rows_before_ = rows_;
    toehold_before_ = toehold_;
  }
  Interval rows = rows_;
  if (!moves.narrow(rows, context.query[at_ - 1])) return Phase::kSearched;
  if (rows.top.run != rows_.top.run) toehold_ = {rows.top.run, at_, Toehold::Source::kRunHead};
  rows_ = {moves.follow(rows.top), moves.follow(rows.bottom)};
  --at_;
  return wait_for_rows(context);
}

/// Looks along the diagonal for the first entrance at which the query will arrive and from which it then follows R.
/// Only bases before `from` may agree. Without such an entrance, entrances are looked up by their rows instead.
void BackwardSearch::plan_entry(const SearchContext& context, i64 from) {
  const Tunnels& tunnels = context.index.tunnels;
  const PackedBases reference = context.index.catalog.reference();
  const i64 leftmost = std::max(limit_, -diagonal_);
  for (int differences = 0; differences < kMostDifferences; ++differences) {
    if (from - leftmost < tunnels.depth() + kFewestBasesToEnter) {
      enter_at_ = kNever;
      return;
    }
    const i64 stop = from - common_suffix(context.query, from, reference, from + diagonal_,
                                          std::min(from - leftmost, 2 * i64{Tunnels::kLongest}));
    i64 node = tunnels.node_at(from - tunnels.depth() + diagonal_);
    for (i64 at = node * tunnels.stride() - diagonal_; at >= stop + kFewestBasesToEnter;
         at -= tunnels.stride(), --node) {
      const Node& candidate = tunnels.nodes()[node];
      if (candidate.mark_count == Node::kClosed || at + static_cast<i64>(candidate.depth) > from) continue;
      is_entry_planned_ = true;
      enter_at_ = at;
      tunnels.tops().prefetch_item(node);
      return;
    }
    from = stop - 1;
  }
}

/// The query spells the node's string here, so its rows lie in the entrance.
inline Phase BackwardSearch::enter_as_planned(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  const MoveTable& moves = context.index.moves;
  is_entry_planned_ = false;
  // A k-mer table with k above the depth can take the search past the entrance.
  if (at_ < enter_at_) return step(context);
  node_ = tunnels.node_at(at_ + diagonal_);
  inside_.begin = moves.distance(moves.cursor(tunnels.tops()[node_]), rows_.top);
  inside_.end = inside_.begin + moves.count(rows_);
  return start_jumping(context);
}

inline Phase BackwardSearch::find_bucket(const SearchContext& context) const {
  const Tunnels& tunnels = context.index.tunnels;
  tunnels.entrances().prefetch_keys(context.index.moves.key(rows_.top), tunnels.entrance_nodes());
  return Phase::kFindEntrance;
}

inline Phase BackwardSearch::find_entrance(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  const u64 starting_above = tunnels.entrances().count_through(context.index.moves.key(rows_.top));
  if (starting_above == 0) return step(context);
  entrance_ = starting_above - 1;
  node_ = static_cast<i64>(tunnels.entrance_nodes()[entrance_]);
  tunnels.tops().prefetch_item(node_);
  context.index.catalog.reference().prefetch_base(node_ * tunnels.stride());
  prefetch_nodes(context, 0);
  return Phase::kEnter;
}

inline Phase BackwardSearch::enter(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  const MoveTable& moves = context.index.moves;
  const u64 top = tunnels.tops()[node_];
  inside_.begin = moves.distance(moves.cursor(top), rows_.top);
  inside_.end = inside_.begin + moves.count(rows_);
  if (inside_.end > tunnels.nodes()[node_].rows) return step(context);

  // Any copy gives the right rows. The one that the query follows furthest gives the most jumps.
  const u64 first_copy = top == 0 ? 0 : tunnels.entrances().count_through(top - 1);
  if (first_copy < entrance_) {
    i64 longest = -1;
    for (u64 copy = first_copy; copy <= entrance_; ++copy) {
      const auto node = static_cast<i64>(tunnels.entrance_nodes()[copy]);
      const i64 position = node * tunnels.stride();
      const i64 agreement = common_suffix(context.query, at_, context.index.catalog.reference(), position,
                                          std::min({at_ - limit_, position, kBasesToChooseCopy}));
      if (agreement > longest) std::tie(longest, node_) = std::pair{agreement, node};
    }
  }
  diagonal_ = node_ * tunnels.stride() - at_;
  return start_jumping(context);
}

inline Phase BackwardSearch::start_jumping(SearchContext& context) {
  prefetch_nodes(context, kJumpsPerTurn);
  prefetch_marks(context);
  return Phase::kJump;
}

inline Passage BackwardSearch::pass(const SearchContext& context, i64 bases) const {
  const Tunnels& tunnels = context.index.tunnels;
  const Node& node = tunnels.nodes()[node_];
  return context.keeps_toehold ? tunnels.pass<true>(node, inside_, bases) : tunnels.pass<false>(node, inside_, bases);
}

inline void BackwardSearch::move_toehold(const Passage& passage) {
  if (passage.mark_above_top != Passage::kTopStays) toehold_ = {passage.mark_above_top, at_, Toehold::Source::kMark};
}

Phase BackwardSearch::jump(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  const i64 length = tunnels.length();
  const i64 position = at_ + diagonal_;
  const i64 agreement = common_suffix(context.query, at_, context.index.catalog.reference(), position,
                                      std::min({at_ - limit_, position, kJumpsPerTurn * length}));
  const i64 stop = at_ - agreement;
  while (at_ - stop >= length) {
    const Node& node = tunnels.nodes()[node_];
    if (node.mark_count != 0) {
      if (node.mark_count == Node::kClosed) return leave(context, at_ - 1);
      const Passage passage = pass(context, length);
      // The query follows R, but too few rows do. The match ends somewhere in this jump.
      if (inside_.end - inside_.begin - passage.lost < context.min_count) return leave(context, kNever);
      move_toehold(passage);
      inside_.begin -= passage.lost_above;
      inside_.end -= passage.lost_above + passage.lost;
    }
    inside_.begin += node.exit;
    inside_.end += node.exit;
    node_ -= tunnels.nodes_per_jump();
    at_ -= length;
    has_rows_ = false;
    ++context.counters.jumps;
  }
  if (agreement < kJumpsPerTurn * length) return end_inside(context, at_ - stop);
  prefetch_nodes(context, kJumpsPerTurn);
  prefetch_marks(context);
  return Phase::kJump;
}

/// The query follows R for fewer than ℓ more bases. The match ends there, unless a row leaves R as the query does.
inline Phase BackwardSearch::end_inside(SearchContext& context, i64 bases) {
  const Tunnels& tunnels = context.index.tunnels;
  const Node& node = tunnels.nodes()[node_];
  const i64 stop = at_ - bases;
  Passage passage;
  if (node.mark_count != 0 && at_ > limit_) {
    if (node.mark_count == Node::kClosed) return leave(context, at_ - 1);
    if (stop > limit_) {
      const Branch branch = tunnels.branch(node, inside_, bases, context.query[stop - 1]);
      if (branch.rows.begin < branch.rows.end) return take_branch(context, branch, stop - 1);
    }
    passage = pass(context, bases);
  }
  const u64 count = inside_.end - inside_.begin - passage.lost;
  if (count < context.min_count || needs_rows(context, stop, count)) return leave(context, kNever);
  move_toehold(passage);
  inside_.end -= passage.lost;
  at_ = stop;
  has_rows_ = false;
  context.counters.jumps += bases > 0 ? 1 : 0;
  return Phase::kSearched;
}

/// The query leaves R as some rows do, and reaches `at` with them.
inline Phase BackwardSearch::take_branch(SearchContext& context, const Branch& branch, i64 at) {
  enter_at_ = at;
  if (at - limit_ > kBasesPerWord) follows_near_diagonal(context, at);
  plan_entry(context, at);
  // Only steps can find a new toehold, or tell how far enough rows go.
  if ((context.keeps_toehold && !branch.has_top) || branch.rows.end - branch.rows.begin < context.min_count) {
    return leave(context, enter_at_);
  }
  ++context.counters.jumps;
  at_ = at;
  inside_ = branch.rows;
  return leave_by(context.index.tunnels.side_exits(), branch.mark);
}

inline bool BackwardSearch::needs_rows(const SearchContext& context, i64 at, u64 count) const {
  using RowsFor = SearchContext::RowsFor;
  if (context.rows_for == RowsFor::kNone || !is_reported_) return false;
  if (context.rows_for == RowsFor::kAll) return true;
  return count > 1 && (context.rows_for == RowsFor::kSeveral || end_ - at < kContextLength ||
                       context.index.breaks.repeats().may_hold(context.query.word_at(at)));
}

inline Phase BackwardSearch::leave(const SearchContext& context, i64 enter_again_at) {
  enter_at_ = enter_again_at;
  if (has_rows_) return Phase::kStep;
  return leave_by(context.index.tunnels.tops(), node_);
}

inline Phase BackwardSearch::leave_by(const PackedArray& tops, u64 number) {
  way_out_ = {&tops, number};
  tops.prefetch_item(number);
  return Phase::kLeave;
}

inline Phase BackwardSearch::take_rows(const SearchContext& context) {
  const Cursor top = context.index.moves.cursor((*way_out_.tops)[way_out_.number]);
  rows_ = {{top.run, top.offset + inside_.begin}, {top.run, top.offset + inside_.end - 1}};
  has_rows_ = true;
  return wait_for_rows(context);
}

/// Fetches one turn's nodes and bases of R, starting some jumps ahead.
inline void BackwardSearch::prefetch_nodes(const SearchContext& context, i64 jumps_ahead) const {
  const Tunnels& tunnels = context.index.tunnels;
  const i64 bases_ahead = jumps_ahead * tunnels.length();
  const i64 bases =
      std::min(at_ - limit_, is_persistent_ ? 2 * kJumpsPerTurn * tunnels.length() : kShortMatch) - bases_ahead;
  const i64 first = node_ - jumps_ahead * tunnels.nodes_per_jump();
  if (bases < 0 || first < 0) return;
  const i64 last = std::max<i64>(0, first - tunnels.node_at(std::min(bases, kJumpsPerTurn * tunnels.length())));
  const i64 leap = std::max(kNodesPerLine, tunnels.nodes_per_jump());
  for (i64 node = first; node > last; node -= leap) prefetch(&tunnels.nodes()[node]);
  prefetch(&tunnels.nodes()[last]);
  context.index.catalog.reference().prefetch_base(last * tunnels.stride());
}

/// Fetches the first marks of the coming turn.
inline void BackwardSearch::prefetch_marks(const SearchContext& context) const {
  constexpr u64 kMostLines = 4;
  const Tunnels& tunnels = context.index.tunnels;
  const i64 bases = std::min(at_ - limit_, is_persistent_ ? kJumpsPerTurn * tunnels.length() : kShortMatch);
  const Node& first = tunnels.nodes()[node_];
  const Node& last = tunnels.nodes()[std::max<i64>(0, node_ - tunnels.node_at(bases))];
  if (first.mark_count == Node::kClosed) return;
  const u64 own = first.mark_count + first.narrowing_count;
  const u64 count = first.first_mark + own - last.first_mark;
  if (count == 0) return;
  const Mark* end = tunnels.marks_of(first) + own;
  for (u64 back = 1; back < std::min(count, kMostLines * kMarksPerLine); back += kMarksPerLine) prefetch(end - back);
  prefetch(tunnels.marks_of(last));
}

}  // namespace tseed
