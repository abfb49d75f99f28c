#include "core/search/backward_search.hpp"

#include "core/search/noted_count.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// A match that is expected to be short prefetches for the first many bases, and proves long with the second.
constexpr i64 kShortMatch = 32;
constexpr i64 kLongMatch = 128;
constexpr u8 kMostMinimizers = 4;

}  // namespace

// Stepping: the r-index's backward search, until it is time to try a tunnel. The StepQueue takes the steps.

template <>
inline Phase BackwardSearch::await<Phase::kStepping>(SearchContext& context) {
  const i64 steps = std::min(suffix_.at - std::max(suffix_.limit, plan_.at), StepQueue::kMostSteps);
  context.steps.add(lane_, suffix_.rows, context.query.word_at(suffix_.at - kBasesPerWord), steps);
  suffix_.at -= steps;
  return Phase::kStepping;
}

inline Phase BackwardSearch::arrive(SearchContext& context) {
  if (suffix_.at > std::max(suffix_.limit, plan_.at)) return await<Phase::kStepping>(context);
  return suffix_.room() == 0 ? Phase::kSearched : Phase::kEnter;
}

inline Phase BackwardSearch::stop_stepping(SearchContext& context, const StepQueue::Search& stepped) {
  if (stepped.steps_left_at_loss() > 0)
    suffix_.toehold = {stepped.lost_top(), suffix_.at + stepped.steps_left_at_loss(), Toehold::Source::kBelowRow};
  suffix_.rows = stepped.rows;
  suffix_.at += stepped.steps_left();
  return stepped.steps_left() > 0 ? Phase::kSearched : arrive(context);
}

// Starting outside a tunnel, at the k-mer table if the query's last k bases occur.

inline Phase BackwardSearch::start_from_one_base(SearchContext& context) {
  suffix_.rows = context.index.runs.base_interval(context.query[suffix_.end - 1]);
  if (suffix_.rows.size() < context.min_count) return Phase::kSearched;
  suffix_.toehold = {suffix_.rows.begin, --suffix_.at, Toehold::Source::kRow};
  return arrive(context);
}

template <>
inline Phase BackwardSearch::await<Phase::kTable>(SearchContext& context) {
  const KmerTable& table = context.index.kmers;
  if (suffix_.room() < table.k()) return start_from_one_base(context);
  table.prefetch_interval(table.kmer_before(context.query, suffix_.end), context.fetch);
  return Phase::kTable;
}

template <>
inline Phase BackwardSearch::turn<Phase::kTable>(SearchContext& context) {
  const KmerTable& table = context.index.kmers;
  ++context.counters.table_lookups;
  const u64 kmer = table.kmer_before(context.query, suffix_.end);
  suffix_.rows = table[kmer];
  if (suffix_.rows.size() < context.min_count) return start_from_one_base(context);
  suffix_.at -= table.k();
  suffix_.toehold = {kmer, suffix_.at, Toehold::Source::kKmer};
  return arrive(context);
}

// Jumping, and leaving the tunnel.

inline JumpsAhead BackwardSearch::jumps_from(i64 node) const {
  return {node, tunnelling_ == Tunnelling::kFull ? suffix_.room() : std::min(suffix_.room(), kShortMatch)};
}

template <>
inline Phase BackwardSearch::await<Phase::kJump>(SearchContext& context) {
  if (suffix_.end - suffix_.at >= kLongMatch) tunnelling_ = Tunnelling::kFull;
  prefetch_jumps(context, jumps_from(tunnel_.node()), suffix_.at);
  return Phase::kJump;
}

template <>
inline Phase BackwardSearch::turn<Phase::kJump>(SearchContext& context) {
  using enum TunnelRows::Outcome;
  switch (tunnel_.jump(context, suffix_, diagonal())) {
    case kGoesOn: return await<Phase::kJump>(context);
    case kEnded: return Phase::kSearched;
    case kMayHaveEnded: return Phase::kEnding;
    case kEndsSoon: plan_ = {}; break;
    case kClosedOnReference: plan_ = {suffix_.at}; break;
    case kClosed: plan_ = {suffix_.at - 1}; break;
    case kBranched:
      if (counts_from_notes(context, suffix_)) {
        prefetch_noted_count(context, suffix_.at + diagonal());
        plan_ = {past_noted_substitution(context, suffix_, suffix_.at, diagonal()), EntryPlan::Aim::kNotes};
        break;
      }
      if (suffix_.room() > kBasesPerWord) guess_.fits_near(context, suffix_.at);
      plan_ = plan_entry(context, suffix_, guess_, suffix_.at);
  }
  return arrive(context);
}

template <>
inline Phase BackwardSearch::turn<Phase::kEnding>(SearchContext& context) {
  if (tunnel_.settle_ending(context, suffix_) == TunnelRows::Outcome::kEnded) return Phase::kSearched;
  plan_ = {};
  return arrive(context);
}

// Landing: starting inside a tunnel, where the last diagonal or a minimizer leads to one.

template <>
inline Phase BackwardSearch::await<Phase::kLand>(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  context.index.catalog.reference().prefetch_base(suffix_.end + diagonal(), context.fetch);
  prefetch_nodes(context, jumps_from(tunnels.node_at(suffix_.end - tunnels.depth() + diagonal())));
  return Phase::kLand;
}

template <>
inline Phase BackwardSearch::await<Phase::kMinimizer>(SearchContext& context) {
  guess_.ask(context, {suffix_.limit, suffix_.end - minimizers_tried_++ * DiagonalGuess::kWindowSpacing});
  return Phase::kMinimizer;
}

template <>
inline Phase BackwardSearch::turn<Phase::kMinimizer>(SearchContext& context) {
  const DiagonalGuess::Answer answer = guess_.take_answer(context, suffix_.end);
  if (answer == DiagonalGuess::Answer::kUnique) return await<Phase::kLand>(context);
  if (answer == DiagonalGuess::Answer::kAskedAgain) return Phase::kMinimizer;
  if (tunnelling_ == Tunnelling::kFull && minimizers_tried_ < kMostMinimizers &&
      suffix_.room() >= minimizers_tried_ * DiagonalGuess::kWindowSpacing + context.index.minimizers.window())
    return await<Phase::kMinimizer>(context);
  guess_.doubt();
  return guess_.exists() ? await<Phase::kLand>(context) : await<Phase::kTable>(context);
}

template <>
inline Phase BackwardSearch::turn<Phase::kNotes>(SearchContext& context) {
  if (take_noted_count(context, suffix_, diagonal())) {
    ++context.counters.landings;
    return Phase::kSearched;
  }
  const i64 end = suffix_.end + diagonal();
  const i64 room = std::min(suffix_.room(), end - 1);
  if (const i64 same = common_suffix(context.query, suffix_.end, context.index.catalog.reference(), end, room);
      same < room) {
    plan_ = {past_noted_substitution(context, suffix_, suffix_.end - same - 1, diagonal()), EntryPlan::Aim::kNotes};
  } else if (tunnelling_ == Tunnelling::kFull) {
    plan_ = plan_entry(context, suffix_, guess_, suffix_.end);
  }
  return await<Phase::kTable>(context);
}

template <>
inline Phase BackwardSearch::turn<Phase::kLand>(SearchContext& context) {
  if (tunnel_.land(context, suffix_, diagonal())) {
    await<Phase::kJump>(context);
    return Phase::kNarrow;
  }
  if (counts_from_notes(context, suffix_)) {
    prefetch_noted_count(context, suffix_.end + diagonal());
    return Phase::kNotes;
  }
  if (tunnelling_ == Tunnelling::kFull) plan_ = plan_entry(context, suffix_, guess_, suffix_.end);
  return await<Phase::kTable>(context);
}

template <>
inline Phase BackwardSearch::turn<Phase::kNarrow>(SearchContext& context) {
  if (tunnel_.narrow(context, suffix_)) {
    ++context.counters.landings;
    return Phase::kJump;
  }
  plan_ = {};
  return await<Phase::kTable>(context);
}

// Entering: from rows back into a tunnel.

template <>
inline Phase BackwardSearch::await<Phase::kPlan>(SearchContext& context) {
  const Tunnels& tunnels = context.index.tunnels;
  context.index.catalog.reference().prefetch_base(suffix_.at + diagonal(), context.fetch);
  context.fetch(tunnels.node_address(tunnels.node_at(suffix_.at + diagonal())));
  return Phase::kPlan;
}

/// Bases that the search has already passed count towards a node's string.
template <>
inline Phase BackwardSearch::turn<Phase::kPlan>(SearchContext& context) {
  const Catalog& catalog = context.index.catalog;
  const i64 position = suffix_.at + diagonal();
  const i64 room = std::min({suffix_.end - suffix_.at, catalog.reference_length() - position, i64{Tunnels::kLongest}});
  plan_ = plan_entry(context, suffix_, guess_,
                     suffix_.at + common_prefix(context.query, suffix_.at, catalog.reference(), position, room));
  return arrive(context);
}

/// The search has come as far as it planned to step.
template <>
inline Phase BackwardSearch::turn<Phase::kEnter>(SearchContext& context) {
  // A k-mer table with k above the depth can take the search past the entrance.
  if (plan_.aim == EntryPlan::Aim::kEntrance && suffix_.at == plan_.at) {
    tunnel_.enter(context.index.tunnels, suffix_, diagonal());
    return await<Phase::kJump>(context);
  }
  if (plan_.aim == EntryPlan::Aim::kNotes && suffix_.at + diagonal() > 0 &&
      finish_by_notes(context, suffix_, diagonal()))
    return Phase::kSearched;
  if (suffix_.room() < context.index.minimizers.window()) {
    plan_ = {};
    return await<Phase::kStepping>(context);
  }
  if (!guess_.take_doubt() && guess_.fits_near(context, suffix_.at)) return await<Phase::kPlan>(context);
  guess_.ask(context, {suffix_.limit, suffix_.at});
  return Phase::kMinimizerAgain;
}

template <>
inline Phase BackwardSearch::turn<Phase::kMinimizerAgain>(SearchContext& context) {
  const DiagonalGuess::Answer answer = guess_.take_answer(context, suffix_.at);
  if (answer == DiagonalGuess::Answer::kAskedAgain) return Phase::kMinimizerAgain;
  if (answer == DiagonalGuess::Answer::kUnique || guess_.fits_near(context, suffix_.at))
    return await<Phase::kPlan>(context);
  plan_ = {suffix_.at - EntryPlan::kBasesBetweenLooks};
  return await<Phase::kStepping>(context);
}

TSEED_HOT_LOOP Phase BackwardSearch::begin(SearchContext& context, const Request& request) {
  suffix_.at = suffix_.end = request.end;
  suffix_.limit = request.limit;
  suffix_.has_rows = true;
  suffix_.is_reported = request.is_reported;
  guess_.reset(request.diagonal);
  tunnelling_ = request.tunnelling;
  const i64 depth = context.index.tunnels.depth();
  plan_ = tunnelling_ == Tunnelling::kNone
              ? EntryPlan{}
              : EntryPlan{request.end - (tunnelling_ == Tunnelling::kFull ? depth : kLongMatch)};
  if (tunnelling_ == Tunnelling::kNone || suffix_.room() < depth) return await<Phase::kTable>(context);
  if (guess_.fits_near(context, request.end)) return await<Phase::kLand>(context);
  if (suffix_.room() < context.index.minimizers.window()) return await<Phase::kTable>(context);
  guess_.reset(kNoDiagonal);
  minimizers_tried_ = 0;
  return await<Phase::kMinimizer>(context);
}

TSEED_HOT_LOOP void BackwardSearch::take_turns(SearchContext& context, std::span<BackwardSearch> searches,
                                               TurnQueues& queues) {
  const auto serve = [&]<Phase... kPhases>() {
    (queues.serve(kPhases, [&](u32 lane) { return searches[lane].turn<kPhases>(context); }), ...);
  };
  using enum Phase;
  context.steps.aim();
  // A phase comes before those that lead to it, so that a lane's prefetches have a whole round to arrive.
  serve.operator()<kEnding, kNarrow, kJump>();
  context.steps.fetch_again();
  serve.operator()<kPlan, kMinimizerAgain, kTable, kNotes>();
  context.steps.fetch_again();
  serve.operator()<kLand, kMinimizer>();
  const auto stop = [&](const StepQueue::Search& one) {
    queues.push(searches[one.lane()].stop_stepping(context, one), one.lane());
  };
  context.counters.steps += context.steps.step(context.min_count, context.keeps_toehold, stop);
  serve.operator()<kEnter>();
  queues.clear(kStepping);
}

}  // namespace tseed
