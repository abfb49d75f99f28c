#pragma once

#include "core/places/locus_finder.hpp"
#include "core/search/read_batch.hpp"
#include "core/search/search_options.hpp"

namespace tseed {

/// Gives what reseed_plainly() does, for all the SMEMs of a batch at once.
///
/// It runs the same forward-backward search in each repeat, but many repeats step side by side, and a search does not
/// stop to count loci. It runs on while its rows have enough breaks, and notes each state at which rows were lost.
/// Those are then judged from the last one back, and only until one has enough exact loci, as all before it must too.
class Reseeder {
 public:
  explicit Reseeder(const Index& index) : index_(index), finder_(index) {}

  /// The SMEMs' toeholds must be resolved. Requires options.min_length >= kContextLength.
  void reseed(const SearchOptions& options, const ReadBatch& batch, std::span<const Match> smems,
              std::vector<Match>& found);

 private:
  static constexpr u64 kLanes = 128;

  struct Repeat {
    const Match* smem;
    Range bases;
    /// A stretch needs more loci than this.
    u64 too_few;
  };

  struct State {
    Interval rows;
    Toehold toehold;
    i64 at;
  };

  /// Consecutive states of a search that have one count, and so the same rows but for their steps.
  struct Plateau {
    State first;
    Interval last_rows;
    i64 last_at;
    /// Of the first state, once it is judged.
    TextPos top;
  };

  struct Lane {
    Repeat repeat;
    /// As in search_plainly().
    i64 start;
    i64 window_end;
    bool goes_right;
    /// The search in hand, of query[limit, from).
    i64 limit;
    i64 from;
    State state;
    std::vector<Plateau> plateaus;
    /// Plateaus from `unjudged` on have been judged, and those from `accepted` on lie past a rejected one.
    u64 unjudged;
    u64 accepted;
  };

  void list_repeats(const SearchOptions& options, const ReadBatch& batch, std::span<const Match> smems);
  void start_searches(PackedBases query);
  void step_searches(PackedBases query, i64 min_length);
  void judge_searches(PackedBases query);
  /// Takes the search's result and sets up the next. Returns false when the repeat is done.
  static bool advance(Lane& lane, i64 query_length, i64 min_length, std::vector<Match>& found);
  static Match describe(const Lane& lane, const Interval& rows, i64 at);

  const Index& index_;
  LocusFinder finder_;
  std::vector<Repeat> repeats_;
  std::array<Lane, kLanes> lanes_{};
  /// The lanes in each stage, in the order that they pass through them.
  std::vector<Lane*> starting_;
  std::vector<Lane*> stepping_;
  std::vector<Lane*> doubted_;
  std::vector<Lane*> judging_;
  std::vector<Lane*> finished_;
  std::vector<Match> judged_;
};

}  // namespace tseed
