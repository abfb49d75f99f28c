#pragma once

#include "core/search/search_job.hpp"

namespace tseed {

/// A tandem repeat that is longer than any in T has long SMEMs in every period, which would take quadratic time to
/// search for. Once one comes round again, the rest are copies for as long as the query keeps its period. Each seed is
/// compared with an earlier one that moves on less and less often, as in Brent's cycle finding.
class PeriodSkipper {
 public:
  void reset() { earlier_end_ = 0; }

  /// Takes note of the job's latest match, which is `seed`, and may add copies after it. They start before `stop`, and
  /// end before the piece does. Returns the last of them, or else the seed.
  Range note(SearchJob& job, Range seed, i64 stop) {
    constexpr i64 kShortestSeed = 128;
    if (seed.length() < kShortestSeed) return seed;
    const bool overlaps = seed.begin < earlier_end_;
    if (overlaps && job.matches[earlier_].length == seed.length()) [[unlikely]] {
      seed = copy_seeds(job, seed, stop);
    }
    if (overlaps && ++seeds_since_ < seeds_to_wait_) return seed;
    earlier_ = job.matches.size() - 1;
    earlier_end_ = seed.end;
    seeds_since_ = 0;
    seeds_to_wait_ = overlaps ? 2 * seeds_to_wait_ : 1;
    return seed;
  }

 private:
  /// Repeats the seeds after the earlier one, and then the copies, as long as they end in time.
  [[gnu::noinline]] Range copy_seeds(SearchJob& job, Range last, i64 stop) const {
    const SearchContext& context = job.context;
    const auto start_of = [&](const Match& reversed) {
      return mirror(reversed.at, reversed.length, context.query_length);
    };
    const u32 share = job.matches.back().share;
    const i64 room = job.pieces[job.matches.back().piece].end - last.begin;
    const i64 period = last.begin - start_of(job.matches[earlier_]);
    const i64 periodic_to =
        last.begin + common_prefix(context.query, last.begin - period, context.query, last.begin, room);
    if (periodic_to <= last.end) return last;
    for (u64 i = earlier_ + 1; i < job.matches.size(); ++i) {
      Match copy = job.matches[i];
      const i64 start = start_of(copy) + period;
      // Other lanes' seeds lie in between.
      if (start <= last.begin || start > last.begin + period) continue;
      if (start >= stop || start + copy.length >= periodic_to) break;
      copy.at -= period;
      copy.toehold.at -= period;
      copy.diagonal += copy.diagonal == kNoDiagonal ? 0 : period;
      copy.share = share;
      job.matches.push_back(copy);
      last = {start, start + copy.length};
    }
    return last;
  }

  /// Among the job's matches.
  u64 earlier_ = 0;
  i64 earlier_end_ = 0;
  u32 seeds_since_ = 0;
  u32 seeds_to_wait_ = 0;
};

}  // namespace tseed
