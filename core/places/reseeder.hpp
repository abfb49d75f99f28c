#pragma once

#include "core/index/step_batch.hpp"
#include "core/places/locus_finder.hpp"
#include "core/search/read_batch.hpp"
#include "core/search/search_options.hpp"
#include "core/search/seed_window.hpp"

namespace tseed {

/// Gives what reseed_plainly() does, for all the SMEMs of a batch at once.
///
/// It runs the same forward-backward search in each repeat, but many repeats step side by side, and a search does not
/// stop to count loci. It runs on while its rows have enough breaks, and notes each state at which rows were lost.
/// Those are then judged from the last one back, and only until one has enough exact loci, as all before it must too.
///
/// Judging costs most, so a search to the left is at first guessed to succeed. If the search to the right that follows
/// finds enough exact loci for the whole window, that proves the guess. Else the repeat goes on without guesses.
class Reseeder {
 public:
  explicit Reseeder(const Index& index) : index_(index), finder_(index), batch_(index.runs) {}

  /// The SMEMs' toeholds must be resolved. Requires options.min_length >= kShortestContext.
  void reseed(const SearchOptions& options, const ReadBatch& batch, std::span<const Match> smems,
              std::vector<Match>& found);

 private:
  static constexpr u64 kLanes = StepBatch::kMost;

  static constexpr i64 kNoGuess = -1;

  struct Repeat {
    const Match* smem;
    Range bases;
    /// A stretch needs more loci than this.
    u64 too_few;
    bool is_guessed_at;
  };

  /// Consecutive states of a search that have one count, and so the same rows but for their steps. It lasts until the
  /// next one starts.
  struct Plateau {
    Interval rows;
    /// The top row one step earlier.
    u64 top_before;
    i64 at : 63;
    bool has_lost_top : 1;
  };

  struct Lane {
    /// The search in hand, of query[limit, from), has reached `at`. It has min_length bases at `long_enough_at`.
    i64 at;
    i64 limit;
    i64 long_enough_at;
    /// More rows than this are taken to have enough breaks.
    u64 doubted_count;
    /// There is always room for one more, which marks the end of the last.
    u64 plateau_count;
    std::vector<Plateau> plateaus;

    i64 from;
    Repeat repeat;
    SeedWindow window;
    bool goes_right;
    /// What the window's start was before a guess that is yet to be proved, or kNoGuess.
    i64 start_before_guess;
    /// Plateaus from `unjudged` on have been judged, and those from `accepted` on lie past a rejected one.
    u64 unjudged;
    u64 accepted;
    /// Of the last accepted plateau's first state, once it is judged.
    TextPos top;

    /// Whether the last of the first `count` plateaus has min_length bases. One starts where a search gets that long.
    [[nodiscard]] bool is_long_enough(u64 count) const { return count > 0 && plateaus[count - 1].at <= long_enough_at; }
  };

  void list_repeats(const SearchOptions& options, const ReadBatch& batch, std::span<const Match> smems);
  void start_searches(PackedBases query);
  void go_on(Lane& lane, Interval rows, PackedBases query);
  void step_searches(PackedBases query);
  void check_paused(PackedBases query);
  void judge_searches(PackedBases query);
  void judge_by_walks(PackedBases query);
  /// Takes the loci of the plateau in hand. Returns true if the search needs no other judged.
  static bool judge(Lane& lane, const Match& plateau, std::span<const LocusFinder::Locus> loci);
  /// Takes the search's result and sets up the next. Returns false when the repeat is done.
  static bool advance(Lane& lane, i64 query_length, std::vector<Match>& found);
  /// Sets up a search for the window, and returns false if that lies past the repeat.
  static bool aim(Lane& lane, bool goes_right, i64 query_length);
  static Match describe(const Lane& lane, const Interval& rows, i64 at);

  const Index& index_;
  LocusFinder finder_;
  StepBatch batch_;
  std::vector<Repeat> repeats_;
  std::array<Lane, kLanes> lanes_{};
  /// The lanes in each stage, in the order that they pass through them.
  std::vector<Lane*> starting_;
  /// In the order of batch_.
  std::array<Lane*, kLanes> stepping_{};
  u32 stepping_count_ = 0;
  std::array<Lane*, kLanes> paused_{};
  u32 paused_count_ = 0;
  std::vector<Lane*> judging_;
  /// Those whose stored breaks show too few loci.
  std::vector<Lane*> walking_;
  std::vector<Lane*> finished_;
  /// The plateaus in hand of judging_, and of walking_.
  std::vector<Match> judged_;
  std::vector<Match> walked_;
};

}  // namespace tseed
