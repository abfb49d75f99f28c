#include "core/search/batch_search.hpp"

#include <numeric>

#include "core/search/window_screen.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// A read whose recent matches are shorter than this is too noisy to repay a long hunt for a tunnel.
constexpr i64 kShortestCleanMatch = 48;
constexpr i64 kAssumedMatchLength = 128;
/// With bounded overlap, a piece's seeds add up to about this many times its length, and this much more.
constexpr i64 kOverlapPerBase = 4;
constexpr i64 kFirstOverlapAllowance = 256;

struct Job {
  SearchContext context;
  const SearchOptions& options;
  const ReadBatch& batch;
  std::span<const ReadBatch::Piece> pieces;
  std::vector<Match>& matches;
};

/// Finds the seeds of one piece, a turn at a time. For SMEMs this is Gagie's forward-backward search (2024).
///
/// Invariant: every seed that starts before start_ has been reported, and the last one ended at last_end_. So the next
/// seed holds the window [start_, window_end()), or starts later. If a search to the left from the window's end fails,
/// start_ moves to where it did. If the window occurs, extending it to the right gives the next SMEM.
class Lane {
 public:
  void attach(BackwardSearch& search) { search_ = &search; }

  /// Each returns the phase of the next turn, or kIdle when the piece is done.
  Phase begin(Job& job, u64 piece) {
    piece_ = piece;
    start_ = job.pieces[piece].begin;
    end_ = job.pieces[piece].end;
    last_end_ = start_;
    diagonal_ = kNoDiagonal;
    mean_length_ = kAssumedMatchLength;
    overlap_allowance_ = kFirstOverlapAllowance;
    last_guess_failed_ = false;
    screen_.reset();
    // Most reads match from their first base, so the first window goes unchecked.
    return act(job, job.options.task == Task::kSmems ? Action::kExtendRight : Action::kSearchLeft);
  }

  Phase use_screen(Job& job) {
    const WindowScreen::Verdict verdict = screen_.advance(job.context, start_);
    return verdict == WindowScreen::Verdict::kWait ? Phase::kScreen : act(job, after_screen(job, verdict));
  }

  Phase use_search(Job& job) { return act(job, after_search(job)); }

 private:
  enum class Action : u8 { kScreen, kSearchLeft, kExtendRight, kStop };

  [[nodiscard]] i64 window_end(const Job& job) const {
    return job.options.task == Task::kLongestSuffix ? end_ : std::max(start_ + job.options.min_length, last_end_ + 1);
  }
  [[nodiscard]] bool is_clean() const { return mean_length_ >= kShortestCleanMatch; }

  Phase act(Job& job, Action action) {
    const SearchOptions& options = job.options;
    if (options.kmer_step > 1) {
      const i64 origin = job.pieces[piece_].origin;
      start_ = origin + static_cast<i64>(round_up(start_ - origin, options.kmer_step));
    }
    const i64 end = window_end(job);
    if (end > end_ || action == Action::kStop) return Phase::kIdle;
    const i64 k = job.context.index.presence.k();
    action_ = action == Action::kScreen && options.min_length < k ? Action::kSearchLeft : action;
    if (action_ != Action::kScreen) return begin_search(job, end);
    screen_.begin(job.context, end - k, std::min(last_to_hunt(end - k, options.min_length - k + 1), end_ - k),
                  options.min_length);
    return Phase::kScreen;
  }

  /// After a seed, the last k-mer that holds the base that ended it. Elsewhere the read is hopeless for an unknown
  /// stretch, and a few windows are probed blindly.
  [[nodiscard]] i64 last_to_hunt(i64 first_kmer, i64 gap) const {
    constexpr i64 kBlindProbes = 4;
    if (first_kmer <= last_end_) return last_end_;
    return first_kmer + (start_ <= last_end_ + 1 ? 0 : (kBlindProbes - 1) * gap);
  }

  Phase begin_search(Job& job, i64 window_end) {
    using Tunnelling = BackwardSearch::Tunnelling;
    Tunnelling tunnelling = Tunnelling::kNone;
    if (job.options.tunnels && is_clean()) {
      tunnelling = Tunnelling::kFull;
    } else if (job.options.tunnels && action_ == Action::kExtendRight) {
      tunnelling = Tunnelling::kLandOnly;
    }
    if (action_ == Action::kSearchLeft) {
      return search_->begin(job.context, {start_, window_end, diagonal_, tunnelling, job.options.task != Task::kSmems});
    }
    const i64 length = job.batch.query_length();
    return search_->begin(job.context, {length - end_, length - start_, mirrored(job, diagonal_), tunnelling, true});
  }

  /// The diagonal that the other strands of the query and of R share.
  static i64 mirrored(const Job& job, i64 diagonal) {
    if (diagonal == kNoDiagonal) return diagonal;
    return job.context.index.catalog.reference_length() - job.batch.query_length() - diagonal;
  }

  Action after_screen(const Job& job, WindowScreen::Verdict verdict) {
    const bool wants_smems = job.options.task == Task::kSmems;
    if (verdict == WindowScreen::Verdict::kSkipped) {
      // In a clean read, what follows the base that ended a seed is almost surely the next seed.
      return wants_smems && start_ == last_end_ + 1 && is_clean() ? Action::kExtendRight : Action::kScreen;
    }
    const bool is_fully_screened = window_end(job) == start_ + job.options.min_length;
    return wants_smems && is_fully_screened && !last_guess_failed_ ? Action::kExtendRight : Action::kSearchLeft;
  }

  Action after_search(Job& job) {
    const i64 window = window_end(job);
    if (action_ == Action::kExtendRight) {
      diagonal_ = mirrored(job, search_->diagonal());
      const i64 match_end = job.batch.query_length() - search_->at();
      mean_length_ = (3 * mean_length_ + std::min(match_end - start_, 2 * kAssumedMatchLength)) / 4;
      // A failed guess gains one base, so the next window is searched leftward, which can gain many.
      last_guess_failed_ = match_end < window;
      if (!last_guess_failed_) {
        report(job, true);
        // New bases earn the right to search old ones again.
        overlap_allowance_ += kOverlapPerBase * (match_end - std::max(last_end_, start_)) - (match_end - start_);
        last_end_ = match_end;
      }
      ++start_;
      if (job.options.bounds_overlap && overlap_allowance_ < 0) start_ = std::max(start_, last_end_);
      return Action::kScreen;
    }

    diagonal_ = search_->diagonal();
    last_guess_failed_ = false;
    start_ = search_->at();
    const bool is_long_enough = window - start_ >= job.options.min_length;
    if (job.options.task == Task::kSmems) return is_long_enough ? Action::kExtendRight : Action::kScreen;
    if (is_long_enough) report(job, false);
    if (job.options.task == Task::kLongestSuffix) return Action::kStop;
    start_ += is_long_enough ? 1 : 0;
    return is_long_enough ? Action::kSearchLeft : Action::kScreen;
  }

  void report(Job& job, bool reversed) const { job.matches.push_back(search_->match(piece_, reversed)); }

  Action action_ = Action::kStop;
  bool last_guess_failed_ = false;
  BackwardSearch* search_ = nullptr;
  u64 piece_ = 0;
  i64 start_ = 0;
  i64 end_ = 0;
  i64 last_end_ = 0;
  /// Where the piece last followed R. After a substitution or a sequencing error it goes on there.
  i64 diagonal_ = kNoDiagonal;
  i64 mean_length_ = 0;
  i64 overlap_allowance_ = 0;
  WindowScreen screen_;
};

TSEED_HOT_LOOP void take_rounds(Job& job, std::span<Lane> lanes, std::span<BackwardSearch> searches,
                                TurnQueues& queues) {
  const u64 piece_count = job.pieces.size();
  const auto lane_count = static_cast<u32>(std::min<u64>(lanes.size(), piece_count));
  queues.clear();
  for (u32 lane = 0; lane < lane_count; ++lane) queues.push(Phase::kIdle, lane);
  for (u64 next_piece = 0; next_piece < piece_count || queues.size(Phase::kIdle) < lane_count;) {
    if (next_piece < piece_count) {
      queues.serve(Phase::kIdle, [&](u32 lane) {
        return next_piece < piece_count ? lanes[lane].begin(job, next_piece++) : Phase::kIdle;
      });
    }
    job.context.fetch.flush();
    BackwardSearch::take_turns(job.context, searches, queues);
    queues.serve(Phase::kScreen, [&](u32 lane) { return lanes[lane].use_screen(job); });
    queues.serve(Phase::kSearched, [&](u32 lane) { return lanes[lane].use_search(job); });
  }
}

}  // namespace

struct BatchSearch::Lanes {
  std::array<Lane, TurnQueues::kLanes> lanes;
  std::array<BackwardSearch, TurnQueues::kLanes> searches;
  TurnQueues queues;
};

BatchSearch::BatchSearch() : lanes_(std::make_unique<Lanes>()) {
  for (u32 lane = 0; lane < TurnQueues::kLanes; ++lane) lanes_->lanes[lane].attach(lanes_->searches[lane]);
}

BatchSearch::~BatchSearch() = default;

SearchCounters BatchSearch::run(const Index& index, const SearchOptions& options, const ReadBatch& batch,
                                std::span<const ReadBatch::Piece> pieces, std::vector<Match>& matches) {
  unordered_.clear();
  Job job{SearchContext(index, options, batch.query()), options, batch, pieces, unordered_};
  take_rounds(job, lanes_->lanes, lanes_->searches, lanes_->queues);

  piece_starts_.assign(pieces.size() + 1, 0);
  for (const Match& match : unordered_) ++piece_starts_[match.piece + 1];
  std::partial_sum(piece_starts_.begin(), piece_starts_.end(), piece_starts_.begin());
  matches.resize(unordered_.size());
  for (const Match& match : unordered_) matches[piece_starts_[match.piece]++] = match;
  return job.context.counters;
}

}  // namespace tseed
