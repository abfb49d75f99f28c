#include "core/pairwise/gap_filler.hpp"

#include <cmath>
#include <tuple>

#include "core/pairwise/nearby_diagonals.hpp"

namespace tseed {
namespace {

/// To leave a diagonal and come back takes two gaps.
i64 cheapest_detour(const Costs& costs) { return costs.deletion(1) + costs.insertion(1); }

/// From a substitution to the end of the next solid match on its diagonal, and what is lost on the way. It stays where
/// it is if a detour could lose less, or if that match is in a tandem repeat, and so tells nothing of the diagonal.
std::pair<Point, i64> pass_crowd(const Comparison& comparison, Point from, Direction direction) {
  const i64 detour = cheapest_detour(comparison.costs);
  i64 loss = 0;
  for (Point at = from; comparison.room(at, direction) > 0;) {
    loss += comparison.substitution(direction == kRightward ? at : at + -1);
    if (loss > detour) break;
    const i64 beyond = comparison.matches(at + direction, direction);
    at = at + direction * (1 + beyond);
    if (beyond < GapFiller::kSolidMatch) continue;
    const i64 first = direction == kRightward ? at.read - beyond : at.read + beyond - GapFiller::kSolidMatch;
    if (matches_nearby(comparison, at.diagonal(), {first, first + GapFiller::kSolidMatch}, GapFiller::kSolidMatch)) break;
    return {at, loss};
  }
  return {from, 0};
}

/// Whether a gap could pay for itself on some bases beyond a point. That takes a match on another diagonal.
bool may_gain_by_a_gap(const Comparison& comparison, Point at, Direction direction, i64 bases, i64 band) {
  // Shorter ones are everywhere.
  constexpr i64 kShortestRareMatch = 7;
  if (band > kNearDiagonals || comparison.costs.cheapest_gap() < kShortestRareMatch * kMatchGain) return true;
  const Range beyond = direction == kRightward ? Range{at.read, at.read + bases} : Range{at.read - bases, at.read};
  return matches_nearby(comparison, at.diagonal(), beyond, kShortestRareMatch);
}

}  // namespace

void GapFiller::start(const Comparison& comparison, i64 band, Point at) {
  band_ = band;
  comparison_ = &comparison;
  begin_ = end_ = at;
  edits_.clear();
}

inline void GapFiller::add_substitutions(Point from, Point to, Direction direction, std::vector<Edit>& edits) const {
  for (i64 left = direction * (to.read - from.read); left > 0; --left) {
    const i64 matches = comparison_->matches(from, direction, left);
    left -= matches;
    if (left == 0) return;
    from = from + direction * (matches + 1);
    edits.push_back(Edit::substitution(*comparison_, direction == kRightward ? from + -1 : from));
  }
}

TSEED_HOT_LOOP void GapFiller::follow(i64 bases) {
  add_substitutions(end_, end_ + bases, kRightward, edits_);
  end_ = end_ + bases;
}

void GapFiller::add_gap(Edit::Kind kind, i64 length) {
  if (length == 0) return;
  edits_.push_back(Edit::gap(comparison_->costs, kind, end_, length));
  end_ = edits_.back().end();
}

/// A detour needs two gaps, so it cannot pay for itself among substitutions that lose less, or that lie far apart.
bool GapFiller::is_plainly_gapless(Point to) const {
  const i64 detour = cheapest_detour(comparison_->costs);
  i64 loss = 0;
  for (Point at = end_; at.read < to.read && loss <= detour; at = at + 1) {
    const i64 matches = comparison_->matches(at, kRightward, to.read - at.read);
    at = at + matches;
    loss = (matches >= kSolidMatch ? 0 : loss) + (at.read < to.read ? comparison_->substitution(at) : 0);
  }
  return loss <= detour;
}

/// Errors drift a path off its diagonals far more slowly than it goes on, and over many bases as a random walk.
i64 GapFiller::band_for(i64 paired) const {
  constexpr i64 kBasesPerDrift = 12;
  const auto by_chance = static_cast<i64>(2 * std::sqrt(static_cast<double>(paired)));
  return band_ / 4 + std::min(paired / kBasesPerDrift, by_chance);
}

TSEED_HOT_LOOP void GapFiller::fill_to(Point to) {
  const auto paired = [&](Point last) { return std::min(last.read - end_.read, last.reference - end_.reference); };
  if (to.diagonal() == end_.diagonal() && is_plainly_gapless(to)) return follow(paired(to));
  end_ = end_ + comparison_->matches(end_, kRightward, paired(to));
  const Point last = to + -comparison_->matches(to, kLeftward, paired(to));
  if (paired(last) == 0 || !matrix_.connect(*comparison_, end_, last, band_for(paired(last)), edits_)) {
    add_gap(Edit::kInsertion, last.read - end_.read);
    add_gap(Edit::kDeletion, last.reference - end_.reference);
  }
  end_ = to;
}

void GapFiller::add(const Stripe& stripe) {
  const i64 first = std::max({stripe.read.begin, end_.read, end_.reference - stripe.diagonal});
  if (first >= stripe.read.end) return;
  if (const Point to{first, first + stripe.diagonal}; to != end_) fill_to(to);
  follow(stripe.read.end - first);
}

void GapFiller::add(const Path& path) {
  if (path.begin != end_) fill_to(path.begin);
  edits_.insert(edits_.end(), path.edits.begin(), path.edits.end());
  end_ = path.end;
}

void GapFiller::cut_back_to(i64 read) {
  const Path kept = path().within({begin_.read, read});
  end_ = kept.end;
  edits_.resize(kept.edits.size());
}

inline GapFiller::Tail GapFiller::best_gapless_tail(Point at, Direction direction, i64 drop) const {
  const Comparison& comparison = *comparison_;
  Tail best{at, -comparison.clip(at, direction)};
  for (i64 gain = 0, room = comparison.room(at, direction); gain + drop >= best.gain; --room) {
    const i64 matches = comparison.matches(at, direction, room);
    at = at + direction * matches;
    gain += kMatchGain * matches;
    if (const i64 ended = gain - comparison.clip(at, direction); ended > best.gain) best = {at, ended};
    room -= matches;
    if (room == 0) break;
    gain += kMatchGain - comparison.substitution(direction == kRightward ? at : at + -1);
    at = at + direction;
  }
  return best;
}

TSEED_HOT_LOOP i64 GapFiller::gapless_gain() {
  const i64 drop = 2 * comparison_->costs.substitution();
  i64 gain = path().gain();
  for (const auto& [at, direction] : {std::pair{begin_, kLeftward}, std::pair{end_, kRightward}}) {
    const Tail tail = best_gapless_tail(at, direction, drop);
    gain += tail.gain + comparison_->clip(tail.end, direction);
  }
  return gain;
}

template <Direction kDirection>
Point GapFiller::extend_from(Point at, i64& slack, std::vector<Edit>& outward) {
  // The band is centred again after each window, and so follows a drifting diagonal.
  constexpr i64 kUsualWindow = 256;
  constexpr i64 kLongestWindow = 16 * kUsualWindow;
  const Comparison& comparison = *comparison_;
  const auto take = [&](Point from, Point to) {
    add_substitutions(from, to, kDirection, outward);
    return to;
  };
  at = at + kDirection * comparison.matches(at, kDirection);
  for (i64 window = kUsualWindow; comparison.room(at, kDirection) > 0 && slack >= 0;) {
    if (const auto [past, loss] = pass_crowd(comparison, at, kDirection); past != at) {
      at = take(at, past);
      slack -= loss;
      continue;
    }
    const i64 drop = std::min(comparison.costs.drop, slack);
    const i64 bases = Comparison::room_in(comparison.read, at.read, kDirection);
    const i64 tail_drop = std::min(drop, kMatchGain * window) + comparison.clip(at, kDirection);
    const Tail gapless =
        bases > window ? Tail{at, -comparison.clip(at, kDirection)} : best_gapless_tail(at, kDirection, tail_drop);
    const i64 gapless_loss = kMatchGain * bases - gapless.gain;
    const u64 first = outward.size();
    BandedMatrix::Reach reach{at, 0, true};
    if (std::min({gapless_loss, kMatchGain * bases + comparison.clip(at, kDirection), slack}) > comparison.costs.cheapest_gap() &&
        (bases > window || may_gain_by_a_gap(comparison, at, kDirection, bases, band_)))
      reach = matrix_.extend(comparison, at, kDirection, window, band_, drop, outward);
    const i64 reached = kDirection * (reach.end.read - at.read);
    if (!reach.is_final && 2 * reached < window && window < kLongestWindow) {
      outward.resize(first);
      window *= 4;
    } else if (!reach.is_final && reached > 0) {
      slack -= kMatchGain * reached - reach.gain;
      at = reach.end + kDirection * comparison.matches(reach.end, kDirection);
      window = kUsualWindow;
    } else {
      const Tail rest = reached == 0 ? gapless : best_gapless_tail(reach.end, kDirection, tail_drop);
      slack -= kMatchGain * bases - std::max(reach.gain + rest.gain, gapless.gain);
      if (reach.gain + rest.gain > gapless.gain) return take(reach.end, rest.end);
      outward.resize(first);
      return take(at, gapless.end);
    }
  }
  return at;
}

TSEED_HOT_LOOP i64 GapFiller::extend(Direction direction, i64 slack) {
  if (direction == kRightward) {
    end_ = extend_from<kRightward>(end_, slack, edits_);
    return slack;
  }
  const i64 earlier = std::ssize(edits_);
  begin_ = extend_from<kLeftward>(begin_, slack, edits_);
  if (std::ssize(edits_) == earlier) return slack;
  std::reverse(edits_.begin(), edits_.begin() + earlier);
  std::reverse(edits_.begin(), edits_.end());
  return slack;
}

u64 GapFiller::realign(u64 first, u64 last) {
  // As the matrix counts, and so with each base of a long gap. Two such events side by side are seldom two mutations.
  const auto loss_of = [&costs = comparison_->costs](std::span<const Edit> edits) {
    i64 loss = 0;
    for (const Edit& edit : edits) {
      loss += edit.kind == Edit::kInsertion ? costs.insertions.of(edit.length) + kMatchGain * edit.length
              : edit.is_gap()               ? costs.deletions.of(edit.length)
                                            : edit.loss;
    }
    return loss;
  };
  const Point from = edits_[first].begin();
  const Point to = edits_[last].end();
  const i64 paired = std::min(to.read - from.read, to.reference - from.reference);
  // Bases that are so unlike hold no anchors, so their gaps come from a matrix already.
  const bool is_unrelated = paired > 4 * kSolidMatch && 4 * static_cast<i64>(last - first) > paired;
  spare_.clear();
  if (paired == 0 || is_unrelated || !matrix_.connect(*comparison_, from, to, band_for(paired), spare_) ||
      loss_of(spare_) >= loss_of(std::span(edits_).subspan(first, last + 1 - first)))
    return last + 1;
  const auto at = edits_.erase(edits_.begin() + static_cast<i64>(first), edits_.begin() + static_cast<i64>(last + 1));
  edits_.insert(at, spare_.begin(), spare_.end());
  return first + spare_.size();
}

void GapFiller::straighten(i64 shortest_gap) {
  // A detour pays only by the bases that it matches better, so the longer its gaps, the further it may have gone.
  constexpr i64 kBasesPerGapBase = 32;
  constexpr i64 kFurthest = 2048;
  const auto is_long = [&](u64 i) { return edits_[i].is_gap() && edits_[i].length >= shortest_gap; };
  for (u64 first = 0; first < edits_.size();) {
    u64 last = first;
    for (u64 next = first + 1; is_long(first) && next < edits_.size(); ++next) {
      const i64 apart = edits_[next].read - edits_[last].end().read;
      if (apart > std::min<i64>(kBasesPerGapBase * edits_[last].length, kFurthest)) break;
      if (is_long(next)) last = next;
    }
    first = last == first ? first + 1 : realign(first, last);
  }
}

/// It counts mismatches and not their qualities, so that all the reads of one haplotype put its gap in one place.
inline i64 GapFiller::best_slide(const Edit& gap, i64 most) const {
  i64 best = 0;
  for (i64 by = 1, change = 0, least = 0; by <= most && change <= least + 1; ++by) {
    change += comparison_->mismatches_at(gap.end() + -by) - comparison_->mismatches_at(gap.begin() + -by);
    if (change <= least) std::tie(least, best) = std::pair{change, by};
  }
  return best;
}

TSEED_HOT_LOOP void GapFiller::left_align() {
  if (std::ranges::none_of(edits_, &Edit::is_gap)) return;
  spare_.assign(edits_.begin(), edits_.end());
  edits_.clear();
  for (auto next = spare_.begin(); next != spare_.end();) {
    Edit edit = *next++;
    // A haplotype's gap may lie too early for this read, and leave it a substitution that it need not have.
    for (; edit.is_gap() && next != spare_.end() && !next->is_gap() && next->end().read < end_.read; ++next) {
      const i64 bases = next->end().read - edit.end().read;
      if (comparison_->matches(edit.begin(), kRightward, bases) < bases) break;
      edit = {edit.kind, edit.begin() + bases, edit.length, edit.loss};
    }
    const Point end = edit.end();
    while (edit.is_gap()) {
      const auto last_gap = std::find_if(edits_.rbegin(), edits_.rend(), [](const Edit& one) { return one.is_gap(); });
      // The first base stays, to hold the path's start.
      const i64 bound = last_gap == edits_.rend() ? begin_.read + 1 : last_gap->end().read;
      const bool may_merge = last_gap != edits_.rend() && last_gap->kind == edit.kind;
      const Point at = edit.begin() + -best_slide(edit, edit.read - bound);
      while (!edits_.empty() && !edits_.back().is_gap() && edits_.back().read >= at.read) edits_.pop_back();
      edit = {edit.kind, at, edit.length, edit.loss};
      if (!may_merge || at.read > bound) break;
      edit = Edit::gap(comparison_->costs, edit.kind, edits_.back().begin(), edits_.back().length + edit.length);
      edits_.pop_back();
    }
    edits_.push_back(edit);
    add_substitutions(edit.end(), end, kRightward, edits_);
  }
}

}  // namespace tseed
