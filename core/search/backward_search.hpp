#pragma once

#include <limits>

#include "core/index/index.hpp"
#include "core/search/match.hpp"
#include "core/search/search_options.hpp"

namespace tseed {

/// What all the searches of a batch share.
struct SearchContext {
  /// Which matches need their rows, and so must leave a tunnel and take their last steps.
  enum class RowsFor { kNone, kRepeats, kSeveral, kAll };

  SearchContext(const Index& searched, const SearchOptions& options, PackedBases bases);

  /// A copy, so that the tables' addresses are one load away.
  Index index;
  PackedBases query;
  u64 min_count;
  bool keeps_toehold;
  RowsFor rows_for = RowsFor::kNone;
  SearchCounters counters;
};

/// One tunnelled backward search, as a state machine. Each turn uses memory that the turn before prefetched and
/// prefetches what the next will need, so a caller hides the latency by giving turns to many searches.
class BackwardSearch {
 public:
  static constexpr i64 kNoDiagonal = std::numeric_limits<i64>::min();

  struct Request {
    /// Finds the longest suffix of query[limit, end) that occurs at least min_count times.
    i64 limit;
    i64 end;
    /// A guess at what to add to a query position to get its position in R.
    i64 diagonal;
    bool uses_tunnels;
    /// False if only the length matters.
    bool is_reported;
  };

  /// Each returns true when the search is over.
  bool begin(SearchContext& context, const Request& request);
  bool advance(SearchContext& context);

  /// The match is query[at(), end).
  [[nodiscard]] i64 at() const { return at_; }
  /// Of the last tunnel used, else the request's.
  [[nodiscard]] i64 diagonal() const { return diagonal_; }
  /// Sets all that the search knows of a match that is not empty.
  void describe(const SearchContext& context, Match& match) const {
    match.at = at_;
    match.length = end_ - at_;
    match.count = has_rows_ ? context.index.moves.count(rows_) : inside_.end - inside_.begin;
    match.has_rows = has_rows_;
    match.rows = rows_;
    match.toehold = toehold_;
  }

 private:
  enum class Phase : u8 { kAnchor, kLand, kNarrow, kTable, kStep, kFindBucket, kFindEntrance, kEnter, kJump, kLeave };
  static constexpr i64 kNever = -1;

  bool wait_for(Phase phase) {
    phase_ = phase;
    return false;
  }

  // Starting.
  bool aim_at_anchor(const SearchContext& context);
  bool aim_at_diagonal(SearchContext& context);
  bool use_anchor(SearchContext& context);
  bool land(SearchContext& context);
  bool narrow(SearchContext& context);
  bool aim_at_table(SearchContext& context);
  bool use_table(SearchContext& context);
  bool start_from_one_base(SearchContext& context);

  // Stepping.
  bool arrive(SearchContext& context);
  bool step(SearchContext& context);
  bool wait_for_rows(const SearchContext& context);

  // Tunnelling.
  void plan_entry(const SearchContext& context, i64 from);
  bool enter_as_planned(SearchContext& context);
  bool find_entrance(SearchContext& context);
  bool enter(SearchContext& context);
  bool start_jumping(SearchContext& context);
  bool jump(SearchContext& context);
  bool end_inside(SearchContext& context, i64 bases);
  bool leave(const SearchContext& context, i64 enter_again_at);
  bool take_rows_from_entrance(const SearchContext& context);
  [[nodiscard]] Passage pass(const SearchContext& context, i64 bases) const;
  [[nodiscard]] bool needs_rows(const SearchContext& context, i64 at, u64 count) const;
  void move_toehold(const Passage& passage);
  void prefetch_nodes(const SearchContext& context, i64 jumps_ahead) const;
  bool prefetch_marks(const SearchContext& context) const;

  i64 at_ = 0;
  i64 limit_ = 0;
  i64 end_ = 0;
  /// With a planned entry, where the query is at the entrance of node_. Else entrances are looked up from here on.
  i64 enter_at_ = kNever;
  /// The interval of query[at_, end_) is rows_ while has_rows_, and else rows inside_ of the entrance of node_.
  Interval rows_;
  Phase phase_ = Phase::kStep;
  bool has_rows_ = false;
  bool is_reported_ = false;
  bool is_entry_planned_ = false;
  u8 anchors_tried_ = 0;
  i64 node_ = 0;
  EntranceRows inside_;
  i64 diagonal_ = kNoDiagonal;
  Toehold toehold_;
  Anchors::Minimizer minimizer_{};
  u64 entrance_ = 0;
  /// With a least count above 1 a step is known to have failed only after it is taken.
  Interval rows_before_;
  Toehold toehold_before_;
};

}  // namespace tseed
