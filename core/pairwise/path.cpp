#include "core/pairwise/path.hpp"

#include <limits>

namespace tseed {

bool Path::shares_a_pair_with(const Path& other) const {
  if (reference().overlap(other.reference()) <= 0) return false;
  bool shares = false;
  for_each_stripe(other.read(),
                  [&](const Stripe& stripe) { shares = shares || other.shared_with(stripe).length() > 0; });
  return shares;
}

i64 Path::gain_within(Range bases) const {
  bases = bases.intersection(read());
  if (bases.length() <= 0) return 0;
  i64 gain = kMatchGain * bases.length();
  for (const Edit& edit : edits_from(bases.begin)) {
    if (edit.read >= bases.end) break;
    // An insertion that lies partly inside counts in proportion.
    gain -= edit.kind == Edit::kInsertion ? edit.charge() * bases.overlap({edit.read, edit.end().read}) / edit.length
                                          : edit.charge();
  }
  return gain;
}

Path Path::within(Range bases) const {
  bases = bases.intersection(read());
  std::span<Edit> kept = edits_from(bases.begin);
  Point first = point_before(kept);
  first = first + (bases.begin - first.read);
  for (; !kept.empty() && kept.front().is_gap() && kept.front().read <= first.read; kept = kept.subspan(1))
    first = kept.front().end();
  if (first.read >= bases.end) return {first, first, {}};
  kept = {kept.begin(), std::ranges::partition_point(kept, [&](const Edit& edit) { return edit.read < bases.end; })};
  Point last = kept.empty() ? first : kept.back().end();
  last = last + (bases.end - last.read);
  for (; !kept.empty() && kept.back().is_gap() && kept.back().end().read >= last.read;
       kept = kept.first(kept.size() - 1))
    last = kept.back().begin();
  return {first, last, kept};
}

Path Path::best_part(std::array<int, 2> clips, i64 longest_indel) const {
  Path best{begin, begin, {}};
  i64 best_gain = std::numeric_limits<i64>::min();
  u64 first = 0;
  Point from = begin;
  Point at = begin;
  i64 gain = 0;
  for (u64 i = 0;; ++i) {
    const Point to = i == edits.size() ? end : edits[i].begin();
    gain += kMatchGain * (to.read - at.read);
    const bool may_end = to.read > at.read || (i > first && !edits[i - 1].is_gap());
    // Of two that gain the same, the shorter is taken, as in bwa.
    if (const i64 ended = gain - (to == end ? 0 : clips[1]); may_end && ended > best_gain) {
      best_gain = ended;
      best = {from, to, edits.subspan(first, i - first)};
    }
    if (i == edits.size()) return best;
    const Edit& edit = edits[i];
    at = edit.end();
    gain += kMatchGain * (at.read - to.read) - edit.charge();
    const bool is_barred = edit.is_gap() && (edit.length > longest_indel || to == from);
    if (gain > -clips[0] && !is_barred) continue;
    gain = -clips[0];
    from = at;
    first = i + 1;
  }
}

}  // namespace tseed
