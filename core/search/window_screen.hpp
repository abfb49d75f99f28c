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

  /// The next window is query[start, end), and later ones are `length` long. None ends after `last_end`.
  /// At most `hunted` of them are probed in this turn.
  void begin(SearchContext& context, i64 end, i64 length, i64 last_end, i64 hunted) {
    const i64 k = context.index.presence.k();
    is_hunting_ = true;
    ask(context, end - k, length - k + 1, last_end - k, std::min(hunted, kMostProbes));
  }

  /// Moves `start` past the windows that the probes rule out.
  Verdict advance(SearchContext& context, i64& start) {
    const KmerFilter& filter = context.index.presence;
    i64 i = 0;
    if (is_hunting_) {
      while (i < count_ && !filter.passes(probes_[i])) ++i;
      if (i > 0) start = first_ + (i - 1) * gap_ + 1;
      if (i == count_) return Verdict::kSkipped;
      const i64 present = first_ + i * gap_;
      const i64 unknown = std::max(start, present_end_);
      present_end_ = present + 1;
      if (unknown >= present) return Verdict::kPassed;
      is_hunting_ = false;
      ask(context, present - 1, -1, unknown, kMostProbes);
      return Verdict::kWait;
    }
    while (i < count_ && filter.passes(probes_[i])) ++i;
    if (i == count_) return Verdict::kPassed;
    start = first_ - i + 1;
    return Verdict::kSkipped;
  }

 private:
  static constexpr i64 kMostProbes = 16;

  /// Probes the k-mers at first, first + gap and so on, as far as `last`.
  void ask(SearchContext& context, i64 first, i64 gap, i64 last, i64 most) {
    const KmerFilter& filter = context.index.presence;
    first_ = first;
    gap_ = gap;
    i64 count = 0;
    for (i64 at = first; count < most && (gap > 0 ? at <= last : at >= last); at += gap, ++count) {
      probes_[count] = filter.probe(context.query.word_at(at));
      filter.prefetch_probe(probes_[count]);
    }
    count_ = count;
    context.counters.filter_probes += count;
  }

  i64 first_ = 0;
  i64 gap_ = 0;
  i64 count_ = 0;
  /// The k-mers from the window's start up to here need no second probe.
  i64 present_end_ = 0;
  bool is_hunting_ = false;
  std::array<KmerFilter::Probe, kMostProbes> probes_{};
};

}  // namespace tseed
