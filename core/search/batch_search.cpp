#include "core/search/batch_search.hpp"

#include <numeric>

#include "core/search/lane.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {

struct BatchSearch::Lanes {
  std::array<Lane, TurnQueues::kLanes> lanes;
  std::array<BackwardSearch, TurnQueues::kLanes> searches;
  TurnQueues queues;
  std::vector<SearchJob::Tally> tallies;
  /// The pieces to search.
  std::vector<u64> chosen;

  void take_rounds(SearchJob& job);
  void share_work(SearchJob& job);
};

TSEED_HOT_LOOP void BatchSearch::Lanes::take_rounds(SearchJob& job) {
  constexpr u32 kRoundsBetweenSharing = 16;
  queues.clear();
  for (u32 lane = 0; lane < lanes.size(); ++lane) queues.push(Phase::kIdle, lane);
  const bool may_share = job.options.task == Task::kSmems && !job.avoids_overlap;
  u32 round = 0;
  for (auto next = chosen.begin(); next != chosen.end() || queues.size(Phase::kIdle) < lanes.size();) {
    if (next != chosen.end()) {
      queues.serve(Phase::kIdle,
                   [&](u32 lane) { return next != chosen.end() ? lanes[lane].begin(job, *next++) : Phase::kIdle; });
    } else if (may_share && round++ % kRoundsBetweenSharing == 0 && queues.size(Phase::kIdle) >= lanes.size() / 4) {
      share_work(job);
    }
    job.context.fetch.flush();
    BackwardSearch::take_turns(job.context, searches, queues);
    queues.serve(Phase::kScreen, [&](u32 lane) { return lanes[lane].use_screen(job); });
    queues.serve(Phase::kSearched, [&](u32 lane) { return lanes[lane].use_search(job, lanes); });
  }
}

/// Once every piece has a lane, idle lanes help with the long ones, so that there are still accesses to overlap.
[[gnu::noinline]] void BatchSearch::Lanes::share_work(SearchJob& job) {
  i64 wanted = 0;
  for (const Lane& lane : lanes) wanted += std::max<i64>(lane.parts_wanted() - 1, 0);
  if (wanted == 0) return;
  const i64 offered = std::min<i64>(wanted, queues.size(Phase::kIdle));
  auto helped = lanes.begin();
  u64 piece = 0;
  Range starts;
  i64 helpers = 0;
  queues.serve(Phase::kIdle, [&](u32 lane) {
    for (; helpers == 0 && helped != lanes.end(); ++helped) {
      helpers = static_cast<i64>(divide_up(std::max<i64>(helped->parts_wanted() - 1, 0) * offered, wanted));
      if (helpers == 0) continue;
      piece = helped->piece();
      starts = helped->starts_left();
      helped->note_helped();
    }
    if (helpers == 0) return Phase::kIdle;
    const Range own{starts.end - starts.length() / (helpers + 1), starts.end};
    starts.end = own.begin;
    --helpers;
    return lanes[lane].begin_helping(job, piece, own);
  });
}

BatchSearch::BatchSearch() : lanes_(std::make_unique<Lanes>()) {
  for (u32 lane = 0; lane < TurnQueues::kLanes; ++lane) {
    lanes_->searches[lane].set_lane(lane);
    lanes_->lanes[lane].attach(lanes_->searches[lane]);
  }
}

BatchSearch::~BatchSearch() = default;

SearchCounters BatchSearch::run(const Index& index, const SearchOptions& options, const ReadBatch& batch,
                                std::span<const ReadBatch::Piece> pieces, std::vector<Match>& matches) {
  // A search that ran out of memory may have left some at work.
  for (Lane& lane : lanes_->lanes) lane.stop();
  unordered_.clear();
  lanes_->tallies.assign(pieces.size(), {});
  lanes_->chosen.resize(pieces.size());
  std::iota(lanes_->chosen.begin(), lanes_->chosen.end(), 0);
  SearchJob job{SearchContext(index, options, batch), options, pieces, lanes_->tallies, unordered_, false};
  lanes_->take_rounds(job);

  std::erase_if(lanes_->chosen, [&](u64 piece) { return !job.overlaps_too_much(piece); });
  if (!lanes_->chosen.empty()) {
    std::erase_if(unordered_, [&](const Match& match) { return job.overlaps_too_much(match.piece); });
    job.avoids_overlap = true;
    lanes_->take_rounds(job);
  }

  piece_starts_.assign(pieces.size() + 1, 0);
  for (const Match& match : unordered_) ++piece_starts_[match.piece + 1];
  std::partial_sum(piece_starts_.begin(), piece_starts_.end(), piece_starts_.begin());
  matches.resize(unordered_.size());
  for (const Match& match : unordered_) matches[piece_starts_[match.piece]++] = match;
  for (u64 piece = 0; piece < pieces.size(); ++piece) {
    if (!job.tallies[piece].is_out_of_order) continue;
    std::sort(matches.data() + (piece == 0 ? 0 : piece_starts_[piece - 1]), matches.data() + piece_starts_[piece],
              [](const Match& a, const Match& b) { return a.at > b.at; });
  }
  return job.context.counters;
}

}  // namespace tseed
