#include "core/search/batch_search.hpp"

#include <numeric>

#include "core/search/work_sharing.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {

struct BatchSearch::Lanes {
  std::array<Lane, TurnQueues::kLanes> lanes;
  std::array<BackwardSearch, TurnQueues::kLanes> searches;
  TurnQueues queues;
  std::vector<i64> seed_bases;
  std::vector<SearchJob::Share> shares;
  /// The pieces to search.
  std::vector<u64> chosen;

  void take_rounds(SearchJob& job);
};

TSEED_HOT_LOOP void BatchSearch::Lanes::take_rounds(SearchJob& job) {
  constexpr u32 kRoundsBetweenSharing = 16;
  queues.clear();
  for (u32 lane = 0; lane < lanes.size(); ++lane) queues.push(Phase::kIdle, lane);
  const bool may_share = job.options.task == Task::kSmems && !job.avoids_overlap;
  WorkSharing sharing(lanes);
  u32 round = 0;
  for (auto next = chosen.begin(); next != chosen.end() || queues.size(Phase::kIdle) < lanes.size();) {
    if (next != chosen.end()) {
      queues.serve(Phase::kIdle,
                   [&](u32 lane) { return next != chosen.end() ? lanes[lane].begin(job, *next++) : Phase::kIdle; });
    } else if (may_share && round++ % kRoundsBetweenSharing == 0 && queues.size(Phase::kIdle) >= lanes.size() / 4) {
      sharing.offer_help(job, queues);
    }
    job.context.fetch.flush();
    BackwardSearch::take_turns(job.context, searches, queues);
    queues.serve(Phase::kScreen, [&](u32 lane) { return lanes[lane].use_screen(job); });
    queues.serve(Phase::kSearched, [&](u32 lane) {
      return lanes[lane].is_probing() ? sharing.use_probe(job, lane) : lanes[lane].use_search(job);
    });
  }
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
  for (Lane& lane : lanes_->lanes) lane.forget();
  unordered_.clear();
  lanes_->seed_bases.assign(pieces.size(), 0);
  lanes_->chosen.resize(pieces.size());
  std::iota(lanes_->chosen.begin(), lanes_->chosen.end(), 0);
  lanes_->shares.clear();
  SearchJob job{
      SearchContext(index, options, batch), options, pieces, lanes_->seed_bases, lanes_->shares, unordered_, false};
  lanes_->take_rounds(job);

  std::erase_if(lanes_->chosen, [&](u64 piece) { return !job.overlaps_too_much(piece); });
  if (!lanes_->chosen.empty()) {
    std::erase_if(unordered_, [&](const Match& match) { return job.overlaps_too_much(match.piece); });
    job.avoids_overlap = true;
    lanes_->take_rounds(job);
  }

  put_in_order(pieces.size(), matches);
  return job.context.counters;
}

/// A lane finds its own seeds in order, so only the shares need sorting.
void BatchSearch::put_in_order(u64 piece_count, std::vector<Match>& matches) {
  const std::vector<SearchJob::Share>& shares = lanes_->shares;
  std::vector<u64>& order = lanes_->chosen;
  order.resize(shares.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](u64 share) { return std::pair{shares[share].piece, shares[share].first}; });

  // The pieces' own lists, and then those of the shares.
  const auto list_of = [&](const Match& match) {
    return match.share == 0 ? match.piece : piece_count + match.share - 1;
  };
  list_starts_.assign(piece_count + shares.size(), 0);
  for (const Match& match : unordered_) ++list_starts_[list_of(match)];
  u64 total = 0;
  auto next = order.begin();
  for (u64 piece = 0; piece < piece_count; ++piece) {
    total += std::exchange(list_starts_[piece], total);
    for (; next != order.end() && shares[*next].piece == piece; ++next)
      total += std::exchange(list_starts_[piece_count + *next], total);
  }
  matches.resize(total);
  for (const Match& match : unordered_) matches[list_starts_[list_of(match)]++] = match;
}

}  // namespace tseed
