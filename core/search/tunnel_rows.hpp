#pragma once

#include "core/search/search_context.hpp"

namespace tseed {

/// The interval of a suffix while it is in a tunnel: a node, and some rows of its entrance. The node lies opposite
/// suffix.at.
class TunnelRows {
 public:
  static constexpr i64 kJumpsPerTurn = 16;

  /// What came of a turn's jumps. In all but the first three, the suffix has its rows back and must step on.
  enum class Outcome {
    kGoesOn,
    /// The match ended inside a jump, and the marks gave its count.
    kEnded,
    /// It did so, unless it starts in a repeat and so needs its rows. Call settle_ending() in the next turn.
    kMayHaveEnded,
    /// The match ends within a jump, but only steps can tell where, or give the rows that the caller needs.
    kEndsSoon,
    /// It came to a closed node, with or without a whole jump of R ahead.
    kClosedOnReference,
    kClosed,
    /// The query left R as some haplotypes do, and came out by their side exit.
    kBranched,
  };

  [[nodiscard]] i64 node() const { return node_; }

  /// Landing takes two turns. If the query's last m bases are R[j, j + m) for a node j, with m at least the node's
  /// depth, their interval is its entrance or one of its narrowings.
  bool land(const SearchContext& context, Suffix& suffix, i64 diagonal) {
    const Tunnels& tunnels = context.index.tunnels;
    const i64 position = suffix.end + diagonal;
    const std::optional<i64> landing = tunnels.landing_before(position, suffix.room());
    if (!landing) return false;
    node_ = *landing;
    const i64 bases = position - node_ * tunnels.stride();
    if (common_suffix(context.query, suffix.end, context.index.catalog.reference(), position, bases) < bases)
      return false;
    suffix.at = suffix.end - bases;
    return true;
  }
  /// Returns false, and takes the landing back, if it has too few rows.
  bool narrow(const SearchContext& context, Suffix& suffix) {
    const Tunnels& tunnels = context.index.tunnels;
    inside_ = tunnels.narrow(node_, tunnels.node(node_), suffix.end - suffix.at);
    suffix.toehold = {0, suffix.at, Toehold::Source::kSearch};
    if (inside_.size() < context.min_count) suffix.at = suffix.end;
    return suffix.at < suffix.end;
  }

  /// The suffix must start with the string of the node opposite.
  void enter(const Tunnels& tunnels, const Suffix& suffix, i64 diagonal) {
    node_ = tunnels.node_at(suffix.at + diagonal);
    inside_ = {suffix.rows.begin - tunnels.top(node_), suffix.rows.end - tunnels.top(node_)};
  }

  /// The paper's jump, many times: compare the query with R, subtract the marks, and arrive in the next entrance.
  Outcome jump(SearchContext& context, Suffix& suffix, i64 diagonal) {
    const Tunnels& tunnels = context.index.tunnels;
    const i64 length = tunnels.length();
    const i64 position = suffix.at + diagonal;
    const i64 agreement = common_suffix(context.query, suffix.at, context.index.catalog.reference(), position,
                                        std::min({suffix.room(), position, kJumpsPerTurn * length}));
    const i64 stop = suffix.at - agreement;
    while (suffix.at - stop >= length) {
      const Node node = tunnels.node(node_);
      Passage passage;
      if (node.mark_count != 0) {
        if (node.is_closed()) return leave(tunnels, suffix, Outcome::kClosedOnReference);
        passage = pass(context, node, length);
        if (inside_.size() - passage.lost < context.min_count) return leave(tunnels, suffix, Outcome::kEndsSoon);
        move_toehold(tunnels, suffix, passage.top);
      }
      inside_ = passage.exit_of(node, inside_);
      node_ -= tunnels.nodes_per_jump();
      suffix.at -= length;
      ++context.counters.jumps;
    }
    return agreement < kJumpsPerTurn * length ? end_inside(context, suffix, stop) : Outcome::kGoesOn;
  }

  /// Gives kEnded or kEndsSoon.
  Outcome settle_ending(SearchContext& context, Suffix& suffix) const {
    return context.index.breaks.repeats().passes(ending_.first_context)
               ? leave(context.index.tunnels, suffix, Outcome::kEndsSoon)
               : finish(context, suffix);
  }

 private:
  /// Of a match that ends inside a jump.
  struct Ending {
    i64 at;
    u64 count;
    /// Its first row, counted from the top of the entrance.
    u64 top;
    KmerFilter::Probe first_context;
  };

  /// The query follows R down to `stop`, which is under ℓ bases on. The match ends there, unless some rows leave R as
  /// the query does.
  Outcome end_inside(SearchContext& context, Suffix& suffix, i64 stop) {
    const Tunnels& tunnels = context.index.tunnels;
    if (suffix.room() == 0) return leave(tunnels, suffix, Outcome::kEndsSoon);
    const Node node = tunnels.node(node_);
    const i64 bases = suffix.at - stop;
    Passage passage{.top = inside_.begin};
    if (node.mark_count != 0) {
      if (node.is_closed()) return leave(tunnels, suffix, Outcome::kClosed);
      if (stop > suffix.limit) {
        const Branch branch = tunnels.branch(node_, node, inside_, bases, context.query[stop - 1]);
        if (branch.begin < branch.end) return take_branch(context, suffix, branch, stop - 1);
      }
      passage = pass(context, node, bases);
    }
    ending_ = {stop, inside_.size() - passage.lost, passage.top, {}};
    if (ending_.count < context.min_count) return leave(tunnels, suffix, Outcome::kEndsSoon);
    const std::optional<bool> needs_rows =
        suffix.is_reported ? context.needs_rows(suffix.end - stop, ending_.count) : false;
    if (needs_rows) return *needs_rows ? leave(tunnels, suffix, Outcome::kEndsSoon) : finish(context, suffix);
    const KmerFilter& repeats = context.index.breaks.repeats();
    repeats.prefetch_probe(ending_.first_context = repeats.probe(context.query, context.query_length, stop),
                           context.fetch);
    return Outcome::kMayHaveEnded;
  }

  Outcome finish(SearchContext& context, Suffix& suffix) const {
    move_toehold(context.index.tunnels, suffix, ending_.top);
    context.counters.jumps += suffix.at > ending_.at ? 1 : 0;
    suffix.rows = {0, ending_.count};
    suffix.has_rows = false;
    suffix.at = ending_.at;
    return Outcome::kEnded;
  }

  Outcome take_branch(SearchContext& context, Suffix& suffix, const Branch& branch, i64 at) const {
    const Tunnels& tunnels = context.index.tunnels;
    if (branch.end - branch.begin < context.min_count) return leave(tunnels, suffix, Outcome::kEndsSoon);
    ++context.counters.jumps;
    move_toehold(tunnels, suffix, branch.top);
    suffix.rows = {branch.begin, branch.end};
    suffix.at = at;
    return Outcome::kBranched;
  }

  Outcome leave(const Tunnels& tunnels, Suffix& suffix, Outcome why) const {
    suffix.rows = {tunnels.top(node_) + inside_.begin, tunnels.top(node_) + inside_.end};
    return why;
  }

  [[nodiscard]] Passage pass(const SearchContext& context, const Node& node, i64 bases) const {
    const Tunnels& tunnels = context.index.tunnels;
    return context.keeps_toehold ? tunnels.pass<true>(node_, node, inside_, bases)
                                 : tunnels.pass<false>(node_, node, inside_, bases);
  }

  /// A row becomes the top one when the row above it leaves, and it then starts a run.
  void move_toehold(const Tunnels& tunnels, Suffix& suffix, u64 top) const {
    if (top != inside_.begin) suffix.toehold = {tunnels.top(node_) + top, suffix.at, Toehold::Source::kRow};
  }

  i64 node_ = 0;
  EntranceRows inside_;
  Ending ending_{};
};

}  // namespace tseed
