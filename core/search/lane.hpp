#pragma once

#include <vector>

#include "core/search/window_screen.hpp"

namespace tseed {

/// What the lanes of one search share.
struct SearchJob {
  /// The starts that one lane searched, from `first` on. Part i of the first ones is where piece i starts.
  struct Part {
    u64 piece;
    i64 first;
  };

  SearchContext context;
  const SearchOptions& options;
  std::span<const ReadBatch::Piece> pieces;
  /// For each piece, the bases in its seeds so far.
  std::vector<i64>& seed_bases;
  std::vector<Part>& parts;
  /// Each has the number of its part in place of its piece's.
  std::vector<Match>& matches;
  /// Each match starts where the last one ended, so they need not be maximal.
  bool avoids_overlap;

  /// Whether a piece's seeds overlap so much that, if their overlap is bounded, its search is given up.
  [[nodiscard]] bool overlaps_too_much(u64 piece) const {
    constexpr i64 kTimesOver = 8;
    constexpr i64 kSpareBases = 1024;
    return options.bounds_overlap &&
           seed_bases[piece] > kTimesOver * (pieces[piece].end - pieces[piece].begin) + kSpareBases;
  }
  /// Where a match of a seed's reverse complement says that the seed starts.
  [[nodiscard]] i64 start_of(const Match& reversed) const {
    return mirror(reversed.at, reversed.length, context.query_length);
  }
};

/// Finds the seeds that start in part of a piece, a turn at a time. For SMEMs this is Gagie's forward-backward search
/// (2024).
///
/// Invariant: every seed that starts before start_ has been reported, and the last one ended at last_end_. So the next
/// seed holds the window [start_, window_end()), or starts later. If a search to the left from the window's end fails,
/// start_ moves to where it did. If the window occurs, extending it to the right gives the next SMEM.
class Lane {
 public:
  void attach(BackwardSearch& search) { search_ = &search; }

  // Each of these four returns the phase of the next turn, or kIdle when the lane is done.

  Phase begin(SearchJob& job, u64 piece) {
    take(job, piece, {job.pieces[piece].begin, job.pieces[piece].end});
    // Most reads match from their first base, so the first window goes unchecked.
    return act(job, job.options.task == Task::kSmems ? Action::kExtendRight : Action::kSearchLeft);
  }

  /// Tries to take over some starts from another lane. The invariant needs the end of the longest match from the base
  /// before them. If that runs through them all, they are better left to the lane that will find it anyway.
  Phase begin_helping(SearchJob& job, u64 piece, Range starts) {
    take(job, piece, starts);
    action_ = Action::kProbe;
    return extend_right(job, {starts.begin - 1, starts.end}, BackwardSearch::Tunnelling::kFull, false);
  }

  Phase use_screen(SearchJob& job) {
    screen_.take_answers(job.context);
    return act(job, Action::kScreen);
  }

  Phase use_search(SearchJob& job, std::span<Lane> lanes) {
    if (action_ == Action::kProbe) return act(job, after_probe(job, lanes));
    return act(job, action_ == Action::kExtendRight ? after_extension(job) : after_left_search(job));
  }

  [[nodiscard]] u64 piece() const { return piece_; }
  /// How many parts its remaining starts are worth cutting into. A helper repeats about one seed's work, so the parts
  /// must be longer than that. Once asked for help, it wants none until it has found another seed.
  [[nodiscard]] i64 parts_wanted() const {
    constexpr i64 kShortestPart = 1024;
    return may_be_helped_ && action_ != Action::kStop
               ? starts_left().length() / std::max(kShortestPart, 2 * last_length_)
               : 0;
  }
  [[nodiscard]] Range starts_left() const { return {std::max(start_, last_end_), stop_}; }
  void stop() { action_ = Action::kStop; }
  void note_helped() { may_be_helped_ = false; }

 private:
  enum class Action : u8 { kScreen, kSearchLeft, kExtendRight, kProbe, kStop };

  /// A read whose recent matches are shorter than this is too noisy to repay a long hunt for a tunnel.
  static constexpr i64 kShortestCleanMatch = 64;
  static constexpr i64 kAssumedMatchLength = 128;

  /// An earlier seed that the next ones are compared with, to notice a tandem repeat, as in Brent's cycle finding.
  struct Checkpoint {
    u64 match = 0;
    i64 end = 0;
    u32 seeds_since = 0;
    u32 seeds_to_wait = 0;
  };

  void take(const SearchJob& job, u64 piece, Range starts) {
    piece_ = part_ = piece;
    last_end_ = start_ = starts.begin;
    stop_ = starts.end;
    end_ = job.pieces[piece].end;
    diagonal_ = kNoDiagonal;
    last_length_ = checkpoint_.end = 0;
    last_guess_failed_ = false;
    may_be_helped_ = starts.begin == job.pieces[piece].begin;
    screen_.reset(job.context.index.presence, job.options.min_length, starts.begin);
  }

  [[nodiscard]] i64 window_end(const SearchJob& job) const {
    return job.options.task == Task::kLongestSuffix ? end_ : std::max(start_ + job.options.min_length, last_end_ + 1);
  }
  [[nodiscard]] bool is_clean() const { return mean_length_ >= kShortestCleanMatch; }

  Phase act(SearchJob& job, Action action) {
    const SearchOptions& options = job.options;
    const i64 k = job.context.index.presence.k();
    if (action == Action::kScreen && options.min_length < k) action = Action::kSearchLeft;
    const i64 unscreened = start_;
    if (action == Action::kScreen) {
      const i64 window = window_end(job) - k;
      if (const i64 later = screen_.first_possible(window); later > window) start_ = later + k - options.min_length;
    }
    if (options.kmer_step > 1) {
      const i64 origin = job.pieces[piece_].origin;
      start_ = origin + static_cast<i64>(round_up(start_ - origin, options.kmer_step));
    }
    const i64 end = window_end(job);
    if (end > end_ || start_ >= stop_ || action == Action::kStop) {
      action_ = Action::kStop;
      return Phase::kIdle;
    }
    action_ = action == Action::kScreen ? screen(job, end, start_ > unscreened) : action;
    return action_ == Action::kScreen ? Phase::kScreen : begin_search(job, end);
  }

  /// Asks for more probes, or chooses the search for a window that none has ruled out.
  Action screen(SearchJob& job, i64 window_end, bool has_skipped) {
    const bool wants_smems = job.options.task == Task::kSmems;
    // In a clean read, what follows the base that ended a seed is almost surely the next seed.
    if (wants_smems && has_skipped && start_ == last_end_ + 1 && is_clean()) return Action::kExtendRight;
    const i64 k = job.context.index.presence.k();
    const i64 window = window_end - k;
    // So there it is enough to probe the k-mers that hold that base.
    const i64 reach = is_clean() && start_ <= last_end_ + 1 ? last_end_ : end_;
    if (screen_.ask(job.context, window, std::max(start_, last_end_ - k + 1), std::min(reach, end_ - k)))
      return Action::kScreen;
    const bool is_fully_screened = window_end == start_ + job.options.min_length;
    return wants_smems && is_fully_screened && !last_guess_failed_ ? Action::kExtendRight : Action::kSearchLeft;
  }

  Phase begin_search(SearchJob& job, i64 window_end) {
    using Tunnelling = BackwardSearch::Tunnelling;
    if (action_ == Action::kExtendRight) {
      return extend_right(job, {start_, end_}, is_clean() ? Tunnelling::kFull : Tunnelling::kLandOnly, true);
    }
    // For SMEMs, a search to the left goes no further back than the last seed did.
    const bool is_reported = job.options.task != Task::kSmems;
    const bool may_go_far = is_reported || (is_clean() && last_length_ >= kShortestCleanMatch);
    const Tunnelling tunnelling = job.options.tunnels && may_go_far ? Tunnelling::kFull : Tunnelling::kNone;
    return search_->begin(job.context, {start_, window_end, diagonal_, tunnelling, is_reported});
  }

  Phase extend_right(SearchJob& job, Range bases, BackwardSearch::Tunnelling tunnelling, bool is_reported) {
    const i64 length = job.context.query_length;
    return search_->begin(job.context,
                          {length - bases.end, length - bases.begin, mirrored(job, diagonal_),
                           job.options.tunnels ? tunnelling : BackwardSearch::Tunnelling::kNone, is_reported});
  }

  /// The diagonal that the other strands of the query and of R share.
  static i64 mirrored(const SearchJob& job, i64 diagonal) {
    if (diagonal == kNoDiagonal) return diagonal;
    return job.context.index.catalog.reference_length() - job.context.query_length - diagonal;
  }

  Action after_extension(SearchJob& job) {
    diagonal_ = mirrored(job, search_->diagonal());
    const i64 match_end = job.context.query_length - search_->at();
    mean_length_ = (3 * mean_length_ + std::min(match_end - start_, 2 * kAssumedMatchLength)) / 4;
    // A failed guess gains one base, so the next window is searched leftward, which can gain many.
    last_guess_failed_ = match_end < window_end(job);
    if (!last_guess_failed_) {
      job.matches.push_back(search_->match(part_, true));
      last_end_ = match_end;
      last_length_ = match_end - start_;
      if (match_end == end_ && start_ == job.pieces[piece_].begin) return Action::kStop;
      may_be_helped_ = true;
      job.seed_bases[piece_] += last_length_;
      if (job.avoids_overlap) {
        start_ = match_end - 1;
      } else if (job.options.bounds_overlap) {
        if (job.overlaps_too_much(piece_)) return Action::kStop;
      } else {
        skip_periods(job);
      }
    }
    ++start_;
    if (diagonal_ != kNoDiagonal) {
      // The next search starts by comparing the bases after this one with R.
      const Catalog& catalog = job.context.index.catalog;
      catalog.reference().prefetch_base(std::clamp<i64>(match_end + diagonal_, 0, catalog.reference_length()),
                                        job.context.fetch);
    }
    return Action::kScreen;
  }

  Action after_left_search(SearchJob& job) {
    const i64 window = window_end(job);
    diagonal_ = search_->diagonal();
    last_guess_failed_ = false;
    start_ = search_->at();
    const bool is_long_enough = window - start_ >= job.options.min_length;
    if (job.options.task == Task::kSmems) return is_long_enough ? Action::kExtendRight : Action::kScreen;
    if (is_long_enough) job.matches.push_back(search_->match(part_, false));
    if (job.options.task == Task::kLongestSuffix) return Action::kStop;
    start_ += is_long_enough ? 1 : 0;
    return is_long_enough ? Action::kSearchLeft : Action::kScreen;
  }

  Action after_probe(SearchJob& job, std::span<Lane> lanes) {
    last_end_ = job.context.query_length - search_->at();
    if (last_end_ == stop_) return Action::kStop;
    const auto owner = std::find_if(lanes.begin(), lanes.end(), [&](const Lane& other) {
      return other.action_ < Action::kProbe && other.start_ < start_ && start_ < other.stop_;
    });
    if (owner == lanes.end()) return Action::kStop;
    stop_ = std::exchange(owner->stop_, start_);
    part_ = job.parts.size();
    job.parts.push_back({piece_, start_});
    diagonal_ = mirrored(job, search_->diagonal());
    return Action::kScreen;
  }

  /// A tandem repeat that is longer than any in T has long SMEMs in every period, which would take quadratic time to
  /// search for. Once one comes round again, the rest are copies for as long as the query keeps its period.
  void skip_periods(SearchJob& job) {
    constexpr i64 kShortestSeed = 128;
    if (last_length_ < kShortestSeed) return;
    const bool overlaps = start_ < checkpoint_.end;
    if (overlaps && job.matches[checkpoint_.match].length == last_length_) [[unlikely]] {
      const i64 earlier = job.start_of(job.matches[checkpoint_.match]);
      const i64 periodic_to =
          start_ + common_prefix(job.context.query, earlier, job.context.query, start_, end_ - start_);
      if (periodic_to > last_end_) copy_seeds(job, earlier, periodic_to);
    }
    if (overlaps && ++checkpoint_.seeds_since < checkpoint_.seeds_to_wait) return;
    checkpoint_ = {job.matches.size() - 1, last_end_, 0, overlaps ? 2 * checkpoint_.seeds_to_wait : 1};
  }

  /// Repeats the seeds after the one that starts at `earlier`, and then the copies, as long as they end in time.
  [[gnu::noinline]] void copy_seeds(SearchJob& job, i64 earlier, i64 periodic_to) {
    const i64 period = start_ - earlier;
    for (u64 i = checkpoint_.match + 1; i < job.matches.size(); ++i) {
      Match copy = job.matches[i];
      const i64 start = job.start_of(copy) + period;
      // Other lanes' seeds lie in between.
      if (start <= start_ || start > start_ + period) continue;
      if (start >= stop_ || start + copy.length >= periodic_to) return;
      copy.at -= period;
      copy.toehold.at -= period;
      copy.diagonal += copy.diagonal == kNoDiagonal ? 0 : period;
      copy.piece = part_;
      job.matches.push_back(copy);
      start_ = start;
      last_end_ = start + copy.length;
    }
  }

  Action action_ = Action::kStop;
  bool last_guess_failed_ = false;
  bool may_be_helped_ = false;
  BackwardSearch* search_ = nullptr;
  u64 piece_ = 0;
  u64 part_ = 0;
  i64 start_ = 0;
  /// Seeds that start here or later are another lane's.
  i64 stop_ = 0;
  i64 end_ = 0;
  i64 last_end_ = 0;
  i64 last_length_ = 0;
  /// Where the piece last followed R. After a substitution or a sequencing error it goes on there.
  i64 diagonal_ = kNoDiagonal;
  /// Of recent matches. It outlasts a piece, since the reads of a batch tend to be alike.
  i64 mean_length_ = kAssumedMatchLength;
  Checkpoint checkpoint_;
  WindowScreen screen_;
};

}  // namespace tseed
