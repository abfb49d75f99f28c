#pragma once

#include "core/search/backward_search.hpp"

namespace tseed {

// The r-index's backward search: a step for each base, until it is time to try a tunnel. StepQueue takes the steps.

/// Goes on from rows_, the interval of query[at_, end_).
inline Phase BackwardSearch::arrive(SearchContext& context) {
  if (at_ > std::max(limit_, enter_at_)) return start_stepping(context);
  return at_ == limit_ ? Phase::kSearched : Phase::kEnter;
}

inline Phase BackwardSearch::start_stepping(SearchContext& context) {
  const i64 steps = std::min(at_ - std::max(limit_, enter_at_), StepQueue::kMostSteps);
  context.steps.add(lane_, rows_, context.query.word_at(at_ - kBasesPerWord), steps);
  at_ -= steps;
  return Phase::kStepping;
}

inline Phase BackwardSearch::stop_stepping(SearchContext& context, const StepQueue::Search& stepped) {
  if (stepped.steps_left_at_loss() > 0)
    toehold_ = {stepped.lost_top(), at_ + stepped.steps_left_at_loss(), Toehold::Source::kBelowRow};
  rows_ = stepped.rows;
  at_ += stepped.steps_left();
  return stepped.steps_left() > 0 ? Phase::kSearched : arrive(context);
}

}  // namespace tseed
