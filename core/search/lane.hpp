#pragma once

#include "core/search/backward_search.hpp"
#include "core/search/period_skipper.hpp"
#include "core/search/seed_window.hpp"
#include "core/search/window_screen.hpp"

namespace tseed {

/// Finds the seeds that start in some of a piece, a turn at a time. It chooses what to do about each window: screen it,
/// search to the left from its end, or guess that it occurs and extend it to the right.
///
/// Each call that takes the job returns the phase of the next turn, or kIdle when the lane is done.
class Lane {
 public:
  void attach(BackwardSearch& search) { search_ = &search; }
  /// So that no search depends on what its thread did before.
  void forget() {
    give_up();
    mean_length_ = kAssumedMatchLength;
  }

  Phase begin(SearchJob& job, u64 piece) {
    take(job, piece, {job.pieces[piece].begin, job.pieces[piece].end});
    if (job.options.task == Task::kLongestSuffix) window_.last_end = end_ - 1;
    // Most reads match from their first base, so the first window goes unchecked.
    return act(job, job.options.task == Task::kSmems ? Action::kExtendRight : Action::kSearchLeft);
  }

  /// To begin in the middle of a piece, the window needs the end of the longest match from the base before. This
  /// searches for that. Once is_probing() and the search is done, call begin_share() or give_up().
  Phase probe(SearchJob& job, u64 piece, Range starts) {
    take(job, piece, starts);
    action_ = Action::kProbe;
    return extend_right(job, {starts.begin - 1, starts.end}, BackwardSearch::Tunnelling::kFull, false);
  }
  [[nodiscard]] bool is_probing() const { return action_ == Action::kProbe; }
  [[nodiscard]] i64 probe_end(const SearchJob& job) const { return job.context.query_length - search_->at(); }
  /// Takes over its starts from their owner, and with them all the later ones.
  Phase begin_share(SearchJob& job, Lane& owner) {
    window_.last_end = probe_end(job);
    stop_ = std::exchange(owner.stop_, window_.start);
    job.shares.push_back({piece_, window_.start});
    share_ = job.shares.size();
    diagonal_ = job.mirrored(search_->diagonal());
    return act(job, Action::kScreen);
  }
  Phase give_up() {
    action_ = Action::kStop;
    return Phase::kIdle;
  }

  Phase use_screen(SearchJob& job) {
    screen_.take_answers(job.context);
    return act(job, Action::kScreen);
  }
  Phase use_search(SearchJob& job) {
    return act(job, action_ == Action::kExtendRight ? after_extension(job) : after_left_search(job));
  }

  [[nodiscard]] bool is_seeding() const { return action_ < Action::kProbe; }
  [[nodiscard]] u64 piece() const { return piece_; }
  /// Those that it has still to try.
  [[nodiscard]] Range starts() const { return {window_.start, stop_}; }
  /// Of its last seed. The length is 0 if it has found none.
  [[nodiscard]] i64 last_end() const { return window_.last_end; }
  [[nodiscard]] i64 last_length() const { return last_length_; }

 private:
  enum class Action : u8 { kScreen, kSearchLeft, kExtendRight, kProbe, kStop };

  /// A read whose recent matches are shorter than this is too noisy to repay a long hunt for a tunnel.
  static constexpr i64 kShortestCleanMatch = 64;
  static constexpr i64 kAssumedMatchLength = 128;

  void take(const SearchJob& job, u64 piece, Range starts) {
    piece_ = piece;
    share_ = 0;
    window_ = {starts.begin, job.options.min_length};
    stop_ = starts.end;
    end_ = job.pieces[piece].end;
    diagonal_ = job.pieces[piece].diagonal;
    last_length_ = 0;
    last_guess_failed_ = false;
    periods_.reset();
    screen_.reset(job.context.index.presence, job.options.min_length, starts.begin);
  }

  [[nodiscard]] bool is_clean() const { return mean_length_ >= kShortestCleanMatch; }

  Phase act(SearchJob& job, Action action) {
    const SearchOptions& options = job.options;
    if (action == Action::kScreen && options.min_length < job.context.index.presence.k()) action = Action::kSearchLeft;
    const bool has_skipped = action == Action::kScreen && screen_.skip_hopeless(window_);
    if (options.kmer_step > 1) {
      const i64 origin = job.pieces[piece_].origin;
      window_.start = origin + static_cast<i64>(round_up(window_.start - origin, options.kmer_step));
    }
    if (window_.end() > end_ || window_.start >= stop_ || action == Action::kStop) return give_up();
    action_ = action == Action::kScreen ? screen(job, has_skipped) : action;
    return action_ == Action::kScreen ? Phase::kScreen : begin_search(job);
  }

  /// Asks for more probes, or chooses the search for a window that none has ruled out.
  Action screen(SearchJob& job, bool has_skipped) {
    const bool wants_smems = job.options.task == Task::kSmems;
    // In a clean read, what follows the base that ended a seed is almost surely the next seed.
    if (wants_smems && has_skipped && window_.start == window_.last_end + 1 && is_clean()) return Action::kExtendRight;
    // So there it is enough to probe the k-mers that hold that base.
    const i64 reach = is_clean() && window_.start <= window_.last_end + 1 ? window_.last_end : end_;
    if (screen_.ask(job.context, window_, std::min(reach, end_ - job.context.index.presence.k())))
      return Action::kScreen;
    const bool is_fully_screened = window_.end() == window_.start + window_.min_length;
    return wants_smems && is_fully_screened && !last_guess_failed_ ? Action::kExtendRight : Action::kSearchLeft;
  }

  Phase begin_search(SearchJob& job) {
    using Tunnelling = BackwardSearch::Tunnelling;
    if (action_ == Action::kExtendRight) {
      return extend_right(job, {window_.start, end_}, is_clean() ? Tunnelling::kFull : Tunnelling::kLandOnly, true);
    }
    // For SMEMs, a search to the left goes no further back than the last seed did.
    const bool is_reported = job.options.task != Task::kSmems;
    const bool may_go_far = is_reported || (is_clean() && last_length_ >= kShortestCleanMatch);
    const Tunnelling tunnelling = job.options.tunnels && may_go_far ? Tunnelling::kFull : Tunnelling::kNone;
    return search_->begin(job.context, {window_.start, window_.end(), diagonal_, tunnelling, is_reported});
  }

  Phase extend_right(SearchJob& job, Range bases, BackwardSearch::Tunnelling tunnelling, bool is_reported) {
    const i64 length = job.context.query_length;
    return search_->begin(job.context,
                          {length - bases.end, length - bases.begin, job.mirrored(diagonal_),
                           job.options.tunnels ? tunnelling : BackwardSearch::Tunnelling::kNone, is_reported});
  }

  Action after_extension(SearchJob& job) {
    diagonal_ = job.mirrored(search_->diagonal());
    const Range found{window_.start, job.context.query_length - search_->at()};
    mean_length_ = (3 * mean_length_ + std::min(found.length(), 2 * kAssumedMatchLength)) / 4;
    // A failed guess gains one base, so the next window is searched leftward, which can gain many.
    last_guess_failed_ = !window_.take_right_search(found.end);
    if (!last_guess_failed_ && !report(job, found)) return Action::kStop;
    if (diagonal_ != kNoDiagonal) {
      // The next search starts by comparing the bases after this one with R.
      const Catalog& catalog = job.context.index.catalog;
      catalog.reference().prefetch_base(std::clamp<i64>(found.end + diagonal_, 0, catalog.reference_length()),
                                        job.context.fetch);
    }
    return Action::kScreen;
  }

  /// Returns whether the piece is to be searched further.
  bool report(SearchJob& job, Range seed) {
    job.matches.push_back(search_->match(piece_, share_, true));
    last_length_ = seed.length();
    if (seed.end == end_ && seed.begin == job.pieces[piece_].begin) return false;
    job.seed_bases[piece_] += seed.length();
    if (job.avoids_overlap) {
      window_.start = seed.end;
    } else if (job.options.bounds_overlap) {
      return !job.overlaps_too_much(piece_);
    } else {
      const Range last = periods_.note(job, seed, stop_);
      window_.start = last.begin + 1;
      window_.last_end = last.end;
    }
    return true;
  }

  Action after_left_search(SearchJob& job) {
    diagonal_ = search_->diagonal();
    last_guess_failed_ = false;
    const bool occurs = window_.take_left_search(search_->at());
    if (job.options.task == Task::kSmems) return occurs ? Action::kExtendRight : Action::kScreen;
    if (occurs) job.matches.push_back(search_->match(piece_, share_, false));
    if (job.options.task == Task::kLongestSuffix) return Action::kStop;
    window_.start += occurs ? 1 : 0;
    return occurs ? Action::kSearchLeft : Action::kScreen;
  }

  Action action_ = Action::kStop;
  bool last_guess_failed_ = false;
  u32 share_ = 0;
  BackwardSearch* search_ = nullptr;
  u64 piece_ = 0;
  SeedWindow window_;
  /// Seeds that start here or later are another lane's.
  i64 stop_ = 0;
  i64 end_ = 0;
  i64 last_length_ = 0;
  /// Where the piece last followed R. After a substitution or a sequencing error it goes on there.
  i64 diagonal_ = kNoDiagonal;
  /// Of recent matches. It outlasts a piece, since the reads of a batch tend to be alike.
  i64 mean_length_ = kAssumedMatchLength;
  PeriodSkipper periods_;
  WindowScreen screen_;
};

}  // namespace tseed
