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
template <Direction kDirection>
std::pair<Point, i64> pass_crowd(const Comparison& comparison, Point from) {
  constexpr i64 kSolid = GapFiller::kSolidMatch;
  const i64 detour = cheapest_detour(comparison.costs);
  i64 loss = 0;
  Range match{0, comparison.room(from, kDirection)};
  comparison.for_each_difference<kDirection>(from, match.end, [&](i64 before, int more) {
    if (before - match.begin >= kSolid) {
      match.end = before;
      return false;
    }
    match.begin = before + 1;
    return (loss += more) <= detour;
  });
  const i64 first = kDirection == kRightward ? from.read + match.begin : from.read - match.begin - kSolid;
  if (loss > detour || match.length() < kSolid ||
      matches_nearby(comparison, from.diagonal(), {first, first + kSolid}, kSolid))
    return {from, 0};
  return {from + kDirection * match.end, loss};
}

/// A short gap at a point, if a long match follows that no other diagonal has, with where that match ends. Most indels
/// are so plain.
template <Direction kDirection>
std::optional<std::pair<Edit, Point>> pass_plain_gap(const Comparison& comparison, Point at) {
  constexpr i64 kSolid = GapFiller::kSolidMatch;
  constexpr i64 kLongestGap = 8;
  const auto next_bases = [](const Letters& letters, i64 from) {
    return kDirection == kRightward ? letters.bases.some_at(from + letters.shift)
                                    : letters.bases.some_before(from + letters.shift);
  };
  const auto solid_past = [](u64 bases, i64 skipped) {
    return kDirection == kRightward ? (bases >> (2 * skipped)) & low_mask(2 * kSolid)
                                    : (bases << (2 * skipped)) >> (64 - 2 * kSolid);
  };
  const std::array sides{next_bases(comparison.read, at.read), next_bases(comparison.reference, at.reference)};
  for (i64 length = 1, room = comparison.room(at, kDirection); length <= std::min(kLongestGap, room - kSolid);
       ++length) {
    for (const Edit::Kind kind : {Edit::kDeletion, Edit::kInsertion}) {
      const i64 inserted = kind == Edit::kInsertion ? length : 0;
      if (solid_past(sides[0], inserted) != solid_past(sides[1], length - inserted)) continue;
      const Point past{at.read + kDirection * inserted, at.reference + kDirection * (length - inserted)};
      const i64 run = comparison.matches(past, kDirection);
      const Point end = past + kDirection * run;
      const Edit gap = Edit::gap(comparison.costs, kind, kDirection == kRightward ? at : past, length);
      const i64 last = kDirection == kRightward ? end.read - kSolid : end.read;
      const auto loses_less = [lost = 0, &gap](i64 /*before*/, int loss) mutable { return (lost += loss) <= gap.loss; };
      if ((run >= 2 * kSolid || Comparison::room_in(comparison.read, end.read, kDirection) == 0) && run >= kSolid &&
          !comparison.for_each_difference<kDirection>(at, std::min(run, room), loses_less) &&
          !matches_nearby(comparison, end.diagonal(), {last, last + kSolid}, kSolid))
        return std::pair{gap, end};
    }
  }
  return std::nullopt;
}

/// Whether a path with a gap could lose less than some budget on the rest of the read beyond a point. Past where the
/// diagonal has used up the budget, that takes a match on another, and the less is left, the longer.
template <Direction kDirection>
bool may_gain_by_a_gap(const Comparison& comparison, Point at, i64 budget, i64 band) {
  // Shorter ones are everywhere, and longer ones seldom are.
  constexpr i64 kShortestRareMatch = 7;
  constexpr i64 kLongestTested = 16;
  constexpr i64 kFewestBeyond = 3;
  const Costs& costs = comparison.costs;
  budget -= costs.cheapest_gap();
  if (budget <= 0) return false;
  if (band > kNearDiagonals || costs.cheapest_gap() < kShortestRareMatch * kMatchGain) return true;
  const i64 bases = Comparison::room_in(comparison.read, at.read, kDirection);
  i64 left = 0;
  comparison.for_each_difference<kDirection>(at, comparison.room(at, kDirection),
                                             [&, lost = 0](i64 before, int loss) mutable {
                                               left = (lost += loss) > budget ? bases - before : 0;
                                               return left == 0;
                                             });
  const i64 substitutions = 2 * budget / (costs.substitution() + costs.other_letter());
  const i64 run =
      std::clamp(std::min(left - budget / kMatchGain, left / (substitutions + 1)), kShortestRareMatch, kLongestTested);
  // In a tandem repeat the match starts among bases that this diagonal has too.
  const i64 inner = at.read - kDirection * (run - kFewestBeyond);
  const Range& all = comparison.read.offsets;
  const Range beyond = kDirection == kRightward ? Range{inner, all.end} : Range{all.begin, inner};
  return matches_nearby(comparison, at.diagonal(), beyond.intersection(all), run);
}

/// Whether the bases between two gaps could lie near the diagonal that comes before them, or after.
bool may_be_a_detour(const Comparison& comparison, const Edit& first, const Edit& second) {
  constexpr i64 kSolid = GapFiller::kSolidMatch;
  constexpr i64 kMostTested = 256;
  const i64 bases = std::min<i64>(second.read - first.end().read, kMostTested);
  const Point from = first.begin();
  const Point to = second.end();
  return bases < 4 * kSolid ||
         matches_nearby(comparison, from.diagonal(), {from.read, from.read + bases}, kSolid, Diagonals::kAll) ||
         matches_nearby(comparison, to.diagonal(), {to.read - bases, to.read}, kSolid, Diagonals::kAll);
}

}  // namespace

void GapFiller::start(const Comparison& comparison, i64 band, Point at) {
  band_ = band;
  comparison_ = &comparison;
  begin_ = end_ = at;
  edits_.clear();
}

template <Direction kDirection>
void GapFiller::add_substitutions(Point from, Point to, std::vector<Edit>& edits) const {
  comparison_->for_each_difference<kDirection>(from, kDirection * (to.read - from.read), [&](i64 before, int loss) {
    edits.emplace_back(Edit::kSubstitution, from + (kDirection == kRightward ? before : -before - 1), 1, loss);
    return true;
  });
}

TSEED_HOT_LOOP void GapFiller::follow(i64 bases) {
  add_substitutions<kRightward>(end_, end_ + bases, edits_);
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
  i64 last = 0;
  return comparison_->for_each_difference<kRightward>(end_, to.read - end_.read, [&](i64 before, int more) {
    loss = (before - std::exchange(last, before + 1) >= kSolidMatch ? 0 : loss) + more;
    return loss <= detour;
  });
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

template <Direction kDirection>
GapFiller::Tail GapFiller::best_gapless_tail(Point at, i64 drop) const {
  const Comparison& comparison = *comparison_;
  const i64 room = comparison.room(at, kDirection);
  const i64 clip = comparison.clip(at, kDirection);
  // These leave the clip out.
  i64 best = 0;
  i64 best_gain = 0;
  i64 lost = 0;
  const bool has_gone_through = comparison.for_each_difference<kDirection>(at, room, [&](i64 before, int loss) {
    const i64 gain = kMatchGain * before - lost;
    best = gain > best_gain ? before : best;
    best_gain = std::max(best_gain, gain);
    lost += loss;
    return gain + kMatchGain - loss + drop + clip >= best_gain;
  });
  const Point end = at + kDirection * room;
  const i64 whole = kMatchGain * room - lost - comparison.clip(end, kDirection);
  return has_gone_through && whole > best_gain - clip ? Tail{end, whole}
                                                      : Tail{at + kDirection * best, best_gain - clip};
}

TSEED_HOT_LOOP i64 GapFiller::gapless_gain() {
  const i64 drop = 2 * comparison_->costs.substitution();
  const Tail left = best_gapless_tail<kLeftward>(begin_, drop);
  const Tail right = best_gapless_tail<kRightward>(end_, drop);
  return left.gain + comparison_->clip(left.end, kLeftward) + path().gain() + right.gain +
         comparison_->clip(right.end, kRightward);
}

template <Direction kDirection>
Point GapFiller::extend_from(Point at, i64& slack, std::vector<Edit>& outward) {
  // The band is centred again after each window, and so follows a drifting diagonal.
  constexpr i64 kUsualWindow = 256;
  constexpr i64 kLongestWindow = 16 * kUsualWindow;
  const Comparison& comparison = *comparison_;
  const auto take = [&](Point from, Point to) {
    add_substitutions<kDirection>(from, to, outward);
    return to;
  };
  at = at + kDirection * comparison.matches(at, kDirection);
  for (i64 window = kUsualWindow; comparison.room(at, kDirection) > 0 && slack >= 0;) {
    if (const auto [past, loss] = pass_crowd<kDirection>(comparison, at); past != at) {
      at = take(at, past);
      slack -= loss;
      continue;
    }
    const i64 drop = std::min(comparison.costs.drop, slack);
    const i64 bases = Comparison::room_in(comparison.read, at.read, kDirection);
    const i64 tail_drop = std::min(drop, kMatchGain * window) + comparison.clip(at, kDirection);
    const Tail gapless =
        bases > window ? Tail{at, -comparison.clip(at, kDirection)} : best_gapless_tail<kDirection>(at, tail_drop);
    const i64 gapless_loss = kMatchGain * bases - gapless.gain;
    const u64 first = outward.size();
    BandedMatrix::Reach reach{at, 0, true};
    if (bases > window || may_gain_by_a_gap<kDirection>(comparison, at, std::min(gapless_loss, slack), band_)) {
      if (const auto plain = pass_plain_gap<kDirection>(comparison, at)) {
        slack -= outward.emplace_back(plain->first).loss;
        at = plain->second;
        continue;
      }
      reach = matrix_.extend(comparison, at, kDirection, window, band_, drop, outward);
    }
    const i64 reached = kDirection * (reach.end.read - at.read);
    if (!reach.is_final && 2 * reached < window && window < kLongestWindow) {
      outward.resize(first);
      window *= 4;
    } else if (!reach.is_final && reached > 0) {
      slack -= kMatchGain * reached - reach.gain;
      at = reach.end + kDirection * comparison.matches(reach.end, kDirection);
      window = kUsualWindow;
    } else {
      const Tail rest = reached == 0 ? gapless : best_gapless_tail<kDirection>(reach.end, tail_drop);
      slack -= kMatchGain * bases - std::max(reach.gain + rest.gain, gapless.gain);
      if (slack < 0) break;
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
      if (!is_long(next)) continue;
      if (!may_be_a_detour(*comparison_, edits_[last], edits_[next])) break;
      last = next;
    }
    if (last == first) {
      ++first;
      continue;
    }
    // The path may have left the best one at a smaller edit, about a gap's length further out.
    const i64 reach = std::min<i64>(std::max<i64>(edits_[first].length, edits_[last].length), kFurthest / 8);
    const Range around{edits_[first].read - reach, edits_[last].end().read + reach};
    while (first > 0 && edits_[first - 1].read >= around.begin && !is_long(first - 1)) --first;
    while (last + 1 < edits_.size() && edits_[last + 1].read < around.end && !is_long(last + 1)) ++last;
    first = realign(first, last);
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
  const auto first_gap = std::ranges::find_if(edits_, [](const Edit& edit) { return edit.is_gap(); });
  if (first_gap == edits_.end()) return;
  spare_.assign(first_gap, edits_.end());
  edits_.erase(first_gap, edits_.end());
  for (auto next = spare_.begin(); next != spare_.end();) {
    Edit edit = *next++;
    if (!edit.is_gap()) {
      edits_.push_back(edit);
      continue;
    }
    // A haplotype's gap may lie too early for this read, and leave it a substitution that it need not have.
    for (; next != spare_.end() && !next->is_gap() && next->end().read < end_.read; ++next) {
      const i64 bases = next->end().read - edit.end().read;
      if (comparison_->matches(edit.begin(), kRightward, bases) < bases) break;
      edit = {edit.kind, edit.begin() + bases, edit.length, edit.loss};
    }
    const Point end = edit.end();
    for (;;) {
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
    add_substitutions<kRightward>(edit.end(), end, edits_);
  }
  drop_needless_outer_gaps();
}

/// An anchor in a tandem repeat may lie beside the diagonal that all the read has.
inline void GapFiller::drop_needless_outer_gaps() {
  const auto is_spelled = [&](Point from, Direction direction, i64 bases) {
    return comparison_->room(from, direction) >= bases && comparison_->matches(from, direction, bases) == bases;
  };
  if (const Edit last = edits_.back(); last.is_gap() && is_spelled(last.begin(), kRightward, end_.read - last.read)) {
    end_ = last.begin() + (end_.read - last.read);
    edits_.pop_back();
  }
  if (edits_.empty() || !edits_.front().is_gap()) return;
  if (const Point after = edits_.front().end(); is_spelled(after, kLeftward, after.read - begin_.read)) {
    begin_ = after + (begin_.read - after.read);
    edits_.erase(edits_.begin());
  }
}

}  // namespace tseed
