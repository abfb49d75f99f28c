#pragma once

#include <array>

#include "core/search/backward_search.hpp"

namespace tseed {

/// Skips windows of the query that cannot occur because one of their k-mers is not in the presence filter, as KeBaB
/// does (Brown and others, 2025). The probes of one turn are independent, so their latencies overlap.
///
/// Hunting probes only the last k-mer of each window, whose absence rules out the most windows. When one is present,
/// confirming probes the k-mers before it.
class WindowScreen {
 public:
  enum class Verdict { kWait, kSkipped, kPassed };

  void reset() { present_end_ = 0; }

  /// Hunts from the k-mer at `first`, which ends the next window, to the one at `last`, for windows of `length` bases.
  void begin(SearchContext& context, i64 first, i64 last, i64 length) {
    is_hunting_ = true;
    first_ = first;
    last_ = last;
    gap_ = length - context.index.presence.k() + 1;
    count_ = 0;
    for (i64 at = first; count_ < kMostProbes - 1 && at < last; at += gap_) ask(context, at);
    ask(context, hunted(count_));
    context.counters.filter_probes += count_;
  }

  /// Moves `start` past the windows that the probes rule out.
  Verdict advance(SearchContext& context, i64& start) {
    const KmerFilter& filter = context.index.presence;
    i64 i = 0;
    if (is_hunting_) {
      while (i < count_ && !filter.passes(probes_[i])) ++i;
      if (i > 0) start = hunted(i - 1) + 1;
      if (i == count_) return Verdict::kSkipped;
      const i64 present = hunted(i);
      const i64 unknown = std::max(start, present_end_);
      present_end_ = present + 1;
      if (unknown >= present) return Verdict::kPassed;
      is_hunting_ = false;
      first_ = present - 1;
      count_ = 0;
      for (i64 at = first_; count_ < kMostProbes && at >= unknown; --at) ask(context, at);
      context.counters.filter_probes += count_;
      return Verdict::kWait;
    }
    while (i < count_ && filter.passes(probes_[i])) ++i;
    if (i == count_) return Verdict::kPassed;
    start = first_ - i + 1;
    return Verdict::kSkipped;
  }

 private:
  static constexpr i64 kMostProbes = 8;

  [[nodiscard]] i64 hunted(i64 probe) const { return std::min(first_ + probe * gap_, last_); }

  void ask(SearchContext& context, i64 at) {
    const KmerFilter& filter = context.index.presence;
    const KmerFilter::Probe probe = filter.probe(context.query, context.query_length, at);
    filter.prefetch_probe(probe, context.fetch);
    probes_[count_++] = probe;
  }

  i64 last_ = 0;
  i64 first_ = 0;
  i64 gap_ = 0;
  i64 count_ = 0;
  /// The k-mers from the window's start up to here need no second probe.
  i64 present_end_ = 0;
  bool is_hunting_ = false;
  std::array<KmerFilter::Probe, kMostProbes> probes_{};
};

}  // namespace tseed
