#include "core/search/backward_search.hpp"

// The turns are compiled here as one unit, so that each is inlined into the loop that serves it.
#include "core/search/turns/entering.hpp"
#include "core/search/turns/jumping.hpp"
#include "core/search/turns/landing.hpp"
#include "core/search/turns/leaving.hpp"
#include "core/search/turns/prefetching.hpp"
#include "core/search/turns/stepping.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {

SearchContext::SearchContext(const Index& searched, const SearchOptions& options, const ReadBatch& batch)
    : index(searched),
      query(batch.query()),
      query_length(batch.query_length()),
      min_count(options.min_count),
      keeps_toehold(options.wants_places()),
      steps(searched.runs) {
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
  is_entry_planned_ = is_diagonal_doubted_ = false;
  has_rows_ = true;
  const Index& index = context.index;
  const i64 depth = index.tunnels.depth();
  is_persistent_ = request.tunnelling == Tunnelling::kFull;
  enter_at_ = request.tunnelling == Tunnelling::kNone ? kNever : end_ - (is_persistent_ ? depth : kLongMatch);
  if (request.tunnelling == Tunnelling::kNone || end_ - limit_ < depth) return aim_at_table(context);
  if (diagonal_ != kNoDiagonal && follows_near_diagonal(context, end_)) return aim_at_diagonal(context);
  if (end_ - limit_ < index.anchors.window()) return aim_at_table(context);
  diagonal_ = kNoDiagonal;
  anchors_tried_ = 0;
  return aim_at_anchor(context);
}

TSEED_HOT_LOOP void BackwardSearch::take_turns(SearchContext& context, std::span<BackwardSearch> searches,
                                               TurnQueues& queues) {
  context.steps.aim();
  // A phase comes before those that lead to it, so that a lane's prefetches have a whole round to arrive.
  queues.serve(Phase::kNarrow, [&](u32 lane) { return searches[lane].narrow(context); });
  queues.serve(Phase::kJump, [&](u32 lane) { return searches[lane].jump(context); });
  queues.serve(Phase::kPlan, [&](u32 lane) { return searches[lane].plan(context); });
  queues.serve(Phase::kAnchorAgain, [&](u32 lane) { return searches[lane].use_anchor_again(context); });
  queues.serve(Phase::kTable, [&](u32 lane) { return searches[lane].use_table(context); });
  queues.serve(Phase::kLand, [&](u32 lane) { return searches[lane].land(context); });
  queues.serve(Phase::kAnchor, [&](u32 lane) { return searches[lane].use_anchor(context); });
  const auto stop = [&](const StepQueue::Search& one) {
    queues.push(searches[one.lane()].stop_stepping(context, one), one.lane());
  };
  context.counters.steps += context.steps.step(context.min_count, context.keeps_toehold, stop);
  queues.serve(Phase::kEnter, [&](u32 lane) { return searches[lane].enter(context); });
  queues.clear(Phase::kStepping);
}

}  // namespace tseed
