#pragma once

#include "core/search/lane.hpp"

namespace tseed {

/// Once every piece has a lane, idle lanes help with the long ones, so that there are still accesses to overlap.
class WorkSharing {
 public:
  explicit WorkSharing(std::span<Lane> lanes) : lanes_(lanes) {}

  /// Sets idle lanes to probe for shares of the others' starts.
  [[gnu::noinline]] void offer_help(SearchJob& job, TurnQueues& queues) {
    i64 wanted = 0;
    for (u32 lane = 0; lane < lanes_.size(); ++lane) wanted += helpers_wanted(lane);
    if (wanted == 0) return;
    const i64 offered = std::min<i64>(wanted, queues.size(Phase::kIdle));
    u32 helped = 0;
    u64 piece = 0;
    Range starts;
    i64 helpers = 0;
    queues.serve(Phase::kIdle, [&](u32 lane) {
      for (; helpers == 0 && helped < lanes_.size(); ++helped) {
        helpers = static_cast<i64>(divide_up(helpers_wanted(helped) * offered, wanted));
        if (helpers == 0) continue;
        piece = lanes_[helped].piece();
        starts = starts_left(lanes_[helped]);
        last_end_when_helped_[helped] = lanes_[helped].last_end();
      }
      if (helpers == 0) return Phase::kIdle;
      const Range own{starts.end - starts.length() / (helpers + 1), starts.end};
      starts.end = own.begin;
      --helpers;
      return lanes_[lane].probe(job, piece, own);
    });
  }

  /// A match that runs through all of a helper's starts is better left to the lane that will find it anyway.
  [[gnu::noinline]] Phase use_probe(SearchJob& job, u32 lane) {
    Lane& helper = lanes_[lane];
    const i64 first = helper.starts().begin;
    const auto owner = std::ranges::find_if(lanes_, [&](const Lane& other) {
      return other.is_seeding() && other.starts().begin < first && first < other.starts().end;
    });
    if (helper.probe_end(job) == helper.starts().end || owner == lanes_.end()) return helper.give_up();
    last_end_when_helped_[lane] = helper.probe_end(job);
    return helper.begin_share(job, *owner);
  }

 private:
  static Range starts_left(const Lane& lane) {
    return {std::max(lane.starts().begin, lane.last_end()), lane.starts().end};
  }

  /// A helper repeats about one seed's work, so shares must be longer than that. A lane that has had help, or that is a
  /// helper itself, wants none until it has found another seed.
  [[nodiscard]] i64 helpers_wanted(u32 number) const {
    constexpr i64 kShortestShare = 1024;
    const Lane& lane = lanes_[number];
    if (!lane.is_seeding() || last_end_when_helped_[number] == lane.last_end()) return 0;
    return std::max<i64>(starts_left(lane).length() / std::max(kShortestShare, 2 * lane.last_length()) - 1, 0);
  }

  std::span<Lane> lanes_;
  std::array<std::optional<i64>, TurnQueues::kLanes> last_end_when_helped_;
};

}  // namespace tseed
