#include "core/search/batch_search.hpp"

#include <numeric>

#include "core/search/lane.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {

struct BatchSearch::Lanes {
  std::array<Lane, TurnQueues::kLanes> lanes;
  std::array<BackwardSearch, TurnQueues::kLanes> searches;
  TurnQueues queues;
  std::vector<i64> seed_bases;
  std::vector<SearchJob::Part> parts;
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
  lanes_->seed_bases.assign(pieces.size(), 0);
  lanes_->chosen.resize(pieces.size());
  std::iota(lanes_->chosen.begin(), lanes_->chosen.end(), 0);
  std::vector<SearchJob::Part>& parts = lanes_->parts;
  parts.resize(pieces.size());
  for (u64 piece = 0; piece < pieces.size(); ++piece) parts[piece] = {piece, pieces[piece].begin};
  SearchJob job{SearchContext(index, options, batch), options, pieces, lanes_->seed_bases, parts, unordered_, false};
  lanes_->take_rounds(job);

  std::erase_if(lanes_->chosen, [&](u64 piece) { return !job.overlaps_too_much(piece); });
  if (!lanes_->chosen.empty()) {
    std::erase_if(unordered_, [&](const Match& match) { return job.overlaps_too_much(parts[match.piece].piece); });
    job.avoids_overlap = true;
    lanes_->take_rounds(job);
  }

  put_in_order(pieces.size(), matches);
  return job.context.counters;
}

/// A lane finds its own seeds in order, so only the parts need sorting.
void BatchSearch::put_in_order(u64 piece_count, std::vector<Match>& matches) {
  const std::vector<SearchJob::Part>& parts = lanes_->parts;
  std::vector<u64>& helped = lanes_->chosen;
  helped.resize(parts.size() - piece_count);
  std::iota(helped.begin(), helped.end(), piece_count);
  const auto place = [&](u64 part) { return std::pair{parts[part].piece, parts[part].first}; };
  std::sort(helped.begin(), helped.end(), [&](u64 a, u64 b) { return place(a) < place(b); });

  part_starts_.assign(parts.size(), 0);
  for (const Match& match : unordered_) ++part_starts_[match.piece];
  u64 total = 0;
  auto next = helped.begin();
  for (u64 piece = 0; piece < piece_count; ++piece) {
    total += std::exchange(part_starts_[piece], total);
    for (; next != helped.end() && parts[*next].piece == piece; ++next)
      total += std::exchange(part_starts_[*next], total);
  }
  matches.resize(total);
  for (const Match& match : unordered_) (matches[part_starts_[match.piece]++] = match).piece = parts[match.piece].piece;
}

}  // namespace tseed
