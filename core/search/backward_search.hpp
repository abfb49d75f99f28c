#pragma once

#include "core/search/entry_plan.hpp"
#include "core/search/tunnel_fetching.hpp"
#include "core/search/turn_queues.hpp"

namespace tseed {

/// One tunnelled backward search, as a state machine. search_backward() in plain_search.hpp is the same search without
/// the waits for memory, and is the one to read first.
///
/// Each turn uses memory that the turn before prefetched and prefetches what the next will need, so a caller hides the
/// latency by giving turns to many searches. This class only says which turn follows which.
class BackwardSearch {
 public:
  enum class Tunnelling : u8 {
    kNone,
    /// One try at starting in a tunnel, for a match that is expected to be short. If it proves long, it becomes kFull.
    kLandOnly,
    kFull,
  };

  struct Request {
    /// Finds the longest suffix of query[limit, end) that occurs at least min_count times.
    i64 limit;
    i64 end;
    /// A guess at what to add to a query position to get its position in R.
    i64 diagonal;
    Tunnelling tunnelling;
    /// False if only the length matters.
    bool is_reported;
  };

  void set_lane(u32 lane) { lane_ = lane; }
  /// Returns the phase of the first turn.
  Phase begin(SearchContext& context, const Request& request);
  /// Gives a turn to each search that waits for one. Lane i is searches[i].
  static void take_turns(SearchContext& context, std::span<BackwardSearch> searches, TurnQueues& queues);

  /// The match is query[at(), end).
  [[nodiscard]] i64 at() const { return suffix_.at; }
  /// Of the last tunnel used, else the request's.
  [[nodiscard]] i64 diagonal() const { return guess_.diagonal(); }
  /// All that the search knows of a match that is not empty.
  [[nodiscard]] Match match(u64 piece, u32 share, bool reversed) const {
    return {.piece = piece,
            .at = suffix_.at,
            .length = suffix_.end - suffix_.at,
            .rows = suffix_.rows,
            .toehold = suffix_.toehold,
            .top = {},
            .diagonal = diagonal(),
            .has_rows = suffix_.has_rows,
            .reversed = reversed,
            .share = share};
  }

 private:
  /// The turn of one phase. Each returns the phase of the next.
  template <Phase kPhase>
  Phase turn(SearchContext& context);
  Phase stop_stepping(SearchContext& context, const StepQueue::Search& stepped);

  /// Prefetches for a phase, or otherwise gets ready for it, and returns it or the one that must stand in for it.
  template <Phase kPhase>
  Phase await(SearchContext& context);
  /// Goes on from the suffix's rows.
  Phase arrive(SearchContext& context);
  Phase start_from_one_base(SearchContext& context);
  [[nodiscard]] JumpsAhead jumps_from(i64 node) const;

  Suffix suffix_;
  EntryPlan plan_;
  TunnelRows tunnel_;
  DiagonalGuess guess_;
  u32 lane_ = 0;
  Tunnelling tunnelling_ = Tunnelling::kNone;
  u8 minimizers_tried_ = 0;
};

}  // namespace tseed
