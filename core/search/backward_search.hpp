#pragma once

#include <utility>

#include "core/index/index.hpp"
#include "core/search/match.hpp"
#include "core/search/read_batch.hpp"
#include "core/search/search_options.hpp"
#include "core/search/step_queue.hpp"
#include "core/search/turn_queues.hpp"

namespace tseed {

/// What all the searches of a batch share.
struct SearchContext {
  /// Which matches need their rows, and so must leave a tunnel and take their last steps.
  enum class RowsFor { kNone, kRepeats, kSeveral, kAll };

  SearchContext(const Index& searched, const SearchOptions& options, const ReadBatch& batch);

  /// A copy, so that the tables' addresses are one load away.
  Index index;
  PackedBases query;
  i64 query_length;
  u64 min_count;
  bool keeps_toehold;
  RowsFor rows_for = RowsFor::kNone;
  SearchCounters counters;
  FetchQueue fetch;
  StepQueue steps;
};

/// One tunnelled backward search, as a state machine. Each turn uses memory that the turn before prefetched and
/// prefetches what the next will need, so a caller hides the latency by giving turns to many searches.
class BackwardSearch {
 public:
  enum class Tunnelling : u8 {
    kNone,
    /// One try at starting in a tunnel, for a match that is expected to be short. It tries harder after kLongMatch
    /// bases.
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
  [[nodiscard]] i64 at() const { return at_; }
  /// Of the last tunnel used, else the request's.
  [[nodiscard]] i64 diagonal() const { return diagonal_; }
  /// All that the search knows of a match that is not empty.
  [[nodiscard]] Match match(u64 piece, bool reversed) const {
    return {piece, at_, end_ - at_, rows_, toehold_, {}, diagonal_, has_rows_, reversed, false};
  }

 private:
  static constexpr i64 kNever = -1;
  static constexpr i64 kJumpsPerTurn = 16;
  static constexpr i64 kLongMatch = 128;
  /// Entering and leaving take turns of their own, which fewer steps than this cannot repay.
  static constexpr i64 kFewestBasesToEnter = 6;

  // Each group is defined in the file of its name under turns/.

  // Landing.
  static bool is_inside_reference(const SearchContext& context, i64 position);
  bool follows_near_diagonal(const SearchContext& context, i64 end);
  [[nodiscard]] Range anchor_bases(const Anchors& anchors, i64 end) const;
  Phase aim_at_anchor(SearchContext& context);
  bool widen_minimizer(SearchContext& context);
  Phase use_anchor(SearchContext& context);
  Phase aim_at_diagonal(SearchContext& context);
  Phase land(SearchContext& context);
  Phase narrow(SearchContext& context);
  Phase aim_at_table(SearchContext& context);
  Phase use_table(SearchContext& context);
  Phase start_from_one_base(SearchContext& context);

  // Stepping.
  Phase arrive(SearchContext& context);
  Phase start_stepping(SearchContext& context);
  Phase stop_stepping(SearchContext& context, const StepQueue::Search& stepped);

  // Entering.
  void plan_entry(const SearchContext& context, i64 from);
  Phase enter(SearchContext& context);
  Phase look_for_diagonal(SearchContext& context);
  Phase use_anchor_again(SearchContext& context);
  Phase aim_at_plan(SearchContext& context);
  Phase plan(SearchContext& context);

  // Jumping.
  Phase jump(SearchContext& context);
  [[nodiscard]] Passage pass(const SearchContext& context, const Node& node, i64 bases) const;
  void move_toehold(const SearchContext& context, const Passage& passage);
  Phase start_jumping(SearchContext& context);

  // Leaving.
  Phase end_inside(SearchContext& context, i64 bases);
  Phase take_branch(SearchContext& context, const Branch& branch, i64 at);
  [[nodiscard]] bool needs_rows(const SearchContext& context, i64 at, u64 count) const;
  Phase leave(SearchContext& context, i64 enter_again_at);

  // Prefetching.
  void prefetch_nodes(SearchContext& context, i64 jumps_ahead) const;
  void prefetch_marks(SearchContext& context) const;

  i64 at_ = 0;
  i64 limit_ = 0;
  /// Where the query reaches the planned entrance, or else where to look for one.
  i64 enter_at_ = kNever;
  /// The interval of query[at_, end_) is rows_ while stepping, and rows inside_ of the entrance of node_ in a tunnel.
  Interval rows_;
  u32 lane_ = 0;
  bool has_rows_ = false;
  bool is_reported_ = false;
  bool is_entry_planned_ = false;
  bool is_diagonal_doubted_ = false;
  bool is_minimizer_widened_ = false;
  bool is_persistent_ = false;
  u8 anchors_tried_ = 0;
  i64 end_ = 0;
  i64 node_ = 0;
  EntranceRows inside_;
  i64 diagonal_ = kNoDiagonal;
  Toehold toehold_;
  Anchors::Minimizer minimizer_{};
};

}  // namespace tseed
