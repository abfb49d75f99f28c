#include "core/chain/rival_pieces.hpp"

#include "core/index/text.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// A base that tells copies apart makes every context that holds it unique, so few are lost between probes.
constexpr i64 kProbeSpacing = 3;
constexpr i64 kProbesAhead = 10;
/// A longer piece would cost more to search than it saves in candidates.
constexpr i64 kLongestPiece = 256;

}  // namespace

/// Where the first context in some bases starts that a probe finds to have one locus, or a later place if none does.
inline i64 RivalPieces::first_unique(const Stretch& read, Range bases) const {
  const i64 last = bases.end - repeats_.k();
  if (bases.begin > last || !repeats_.may_hold(read.bases.some_at(bases.begin + read.shift))) return bases.begin;
  // Repeats are long, so the next probes are likely to be needed, and need not wait for each other.
  std::array<KmerFilter::Probe, kProbesAhead> probes;
  i64 at = bases.begin + kProbeSpacing;
  while (at <= last) {
    const i64 count = std::min((last - at) / kProbeSpacing + 1, kProbesAhead);
    for (i64 i = 0; i < count; ++i)
      repeats_.prefetch_probe(probes[i] = repeats_.probe(read.bases.some_at(at + i * kProbeSpacing + read.shift)));
    for (i64 i = 0; i < count; ++i, at += kProbeSpacing) {
      if (!repeats_.passes(probes[i])) return at;
    }
  }
  return at;
}

TSEED_HOT_LOOP i64 RivalPieces::choose(const Stretch& read, std::span<const Range> matched,
                                       std::vector<Range>& to_search) {
  shared_.clear();
  i64 unique = 0;
  i64 free_from = 0;
  const auto end_shared = [&](i64 end) {
    if (end - free_from >= repeats_.k()) shared_.push_back({free_from, end});
  };
  for (const Range& stretch : matched) {
    free_from = std::max(free_from, stretch.begin);
    for (i64 at = free_from; (at = first_unique(read, {at, stretch.end})) + repeats_.k() <= stretch.end;) {
      if (++unique == kWanted) return unique;
      end_shared(at);
      free_from = at += repeats_.k();
    }
    end_shared(stretch.end);
    if (stretch.end - free_from >= repeats_.k()) free_from = stretch.end;
  }
  cut_shared(kWanted - unique, to_search);
  return unique;
}

/// The longer the pieces, the fewer places hold them.
void RivalPieces::cut_shared(i64 wanted, std::vector<Range>& to_search) const {
  const auto count_of_length = [&](i64 length) {
    i64 count = 0;
    for (const Range& stretch : shared_) count += stretch.length() / length;
    return count;
  };
  i64 length = repeats_.k();
  for (i64 leap = kLongestPiece / 2; leap > 0; leap /= 2) length += count_of_length(length + leap) >= wanted ? leap : 0;
  const i64 available = count_of_length(length);
  // Of more pieces than are wanted, as in a long read, those taken are spread evenly.
  i64 credit = 0;
  for (const Range& stretch : shared_) {
    const i64 count = stretch.length() / length;
    for (i64 i = 0; i < count; ++i) {
      credit += wanted;
      if (credit < available) continue;
      credit -= available;
      to_search.push_back(
          {stretch.begin + i * stretch.length() / count, stretch.begin + (i + 1) * stretch.length() / count});
    }
  }
}

}  // namespace tseed
