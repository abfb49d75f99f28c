#include "core/extend/joiner.hpp"

#include <tuple>

namespace tseed {
namespace {

/// The bases of the read at which one path is left and the next is entered, and what the second then adds.
struct Junction {
  i64 leave;
  i64 enter;
  i64 gain;
};

using Axis = i64 Point::*;

/// The last point of a path that is not past a coordinate. It is the path's first if there is none.
Point point_at(const Path& path, Axis axis, i64 at) {
  const auto next = std::ranges::partition_point(path.edits, [&](const Edit& edit) { return edit.end().*axis <= at; });
  const Point from = path.point_before({next, path.edits.end()});
  return from +
         std::max<i64>(std::min(at, (next == path.edits.end() ? path.end : next->begin()).*axis) - from.*axis, 0);
}

/// Where, among the coordinates that both have, changing from one to the other loses least. Of equal places the first.
i64 best_change(const Path& first, const Path& second, Axis axis) {
  const Range shared{std::max(first.begin.*axis + 1, second.begin.*axis),
                     std::min(first.end.*axis, second.end.*axis - 1)};
  const auto has_passed = [&](i64 at) { return [at, axis](const Edit& edit) { return edit.begin().*axis < at; }; };
  auto taken = std::ranges::partition_point(first.edits, has_passed(shared.begin));
  i64 best = shared.begin;
  i64 saved = 0;
  i64 most_saved = 0;
  for (auto spared = std::ranges::partition_point(second.edits, has_passed(shared.begin)); spared != second.edits.end();
       ++spared) {
    const i64 at = std::max(spared->end().*axis, spared->begin().*axis + 1);
    if (at > shared.end) break;
    for (saved += spared->charge(); taken != first.edits.end() && has_passed(at)(*taken); ++taken)
      saved -= taken->charge();
    if (saved > most_saved) std::tie(most_saved, best) = std::pair{saved, at};
  }
  return best;
}

std::optional<Junction> junction_of(const Profile& profile, const Path& first, const Path& second) {
  if (second.end.read < first.end.read || second.begin.read < first.begin.read ||
      second.end.reference <= first.end.reference || second.begin.reference <= first.begin.reference)
    return std::nullopt;
  Point leave = first.end;
  Point enter = second.begin;
  if (enter.read < leave.read || enter.reference < leave.reference) {
    const Axis axis = leave.read - enter.read > leave.reference - enter.reference ? &Point::read : &Point::reference;
    const i64 at = best_change(first, second, axis);
    leave = point_at(first, axis, at);
    enter = point_at(second, axis, at);
  }
  const i64 shift = enter.diagonal() - leave.diagonal();
  const i64 skipped = std::max<i64>(std::min(enter.read - leave.read, enter.reference - leave.reference), 0);
  if (std::max(std::abs(shift), skipped) > profile.longest_indel) return std::nullopt;
  // Bases that both sides skip are taken to be no worse than another such event.
  const i64 loss =
      profile.costs.shift(shift) + profile.costs.shift(skipped) + first.gain_within({leave.read, first.end.read});
  return Junction{leave.read, enter.read, second.gain_within({enter.read, second.end.read}) - loss};
}

}  // namespace

void Joiner::join(Query& query, Candidates& found) {
  const auto place = [](const Candidate& one) {
    return std::tuple{one.strand, one.begin.reference, -one.end.reference, one.begin.read};
  };
  pieces_.assign(found.all.begin(), found.all.end());
  std::ranges::sort(pieces_, {}, place);
  // An expanded repeat has a candidate at each period, and none of them leads anywhere that its flank does not.
  const auto lies_inside = [](const Candidate& outer, const Candidate& inner) {
    return outer.strand == inner.strand && inner.end.reference <= outer.end.reference && inner.gain <= outer.gain;
  };
  u64 last = 0;
  for (const Candidate& piece : std::span(pieces_).subspan(1)) {
    if (!lies_inside(pieces_[last], piece)) pieces_[++last] = piece;
  }
  pieces_.resize(last + 1);
  const auto is_stray = [&](const Candidate& one) { return query.clues.is_mostly_stray(one.given(query)); };
  const auto alone = [&](u32 i) { return pieces_[i].gain; };
  const auto after = [&](u32 j, u32 i) {
    if (pieces_[j].strand != pieces_[i].strand ||
        pieces_[i].begin.reference - pieces_[j].begin.reference > 2 * (query.length + query.profile->longest_indel))
      return Chainer::kOutOfReach;
    const std::optional<Junction> junction =
        junction_of(*query.profile, found.path_of(pieces_[j]), found.path_of(pieces_[i]));
    // What only resembles the reference says nothing of where a true flank goes on.
    if (!junction || is_stray(pieces_[j]) != is_stray(pieces_[i])) return Chainer::kNoLink;
    const bool spares_a_clip = pieces_[j].end.read < query.length && pieces_[i].end.read == query.length;
    const i64 gain = junction->gain + (spares_a_clip ? query.clips_on(pieces_[i].is_reverse())[1] : 0);
    return gain > 0 ? gain : Chainer::kNoLink;
  };
  chainer_.link(pieces_.size(), alone, after);
  const Lists<u32>& chains = chainer_.take_chains();
  for (u64 i = 0; i + 1 < chains.starts.size(); ++i) {
    if (chains[i].size() == 1 || std::ranges::none_of(chains[i], [&](u32 piece) { return pieces_[piece].is_new; }))
      continue;
    const Candidate& front = pieces_[chains[i].front()];
    const Range bases = front.given(query).hull(pieces_[chains[i].back()].given(query));
    const i64 gain = chainer_.gain_to(chains[i].back()) - chainer_.gain_to(chains[i].front()) + front.gain;
    // Members of a family of repeats line up by chance, and would be no rival of the place that explains those bases.
    const auto is_far_better = [&](const Candidate& one) { return found.gain_within(query, one, bases) > 2 * gain; };
    if (std::ranges::none_of(found.all, is_far_better)) join_chain(query, chains[i], found);
  }
  for (Candidate& candidate : found.all) candidate.is_new = false;
}

void Joiner::join_chain(Query& query, std::span<const u32> chain, Candidates& found) {
  // An extension may have ended with a few bases that only fit by chance, so the matrix gets those again.
  constexpr i64 kLoose = 2 * GapFiller::kSolidMatch;
  const Candidate& first = pieces_[chain.front()];
  const Letters reference = window_.around(first.position, first.reference().hull(pieces_[chain.back()].reference()));
  const Comparison comparison = query.against(reference, first.is_reverse());
  filler_.start(comparison, query.profile->extension_band(), first.begin);
  filler_.add(found.path_of(first));
  for (const u32 number : chain.subspan(1)) {
    Path next = found.path_of(pieces_[number]);
    const std::optional<Junction> junction = junction_of(*query.profile, filler_.path(), next);
    if (!junction) continue;
    filler_.cut_back_to(std::max(junction->leave - kLoose, filler_.path().begin.read + 1));
    next = next.within({std::min(junction->enter + kLoose, next.end.read - 1), next.end.read});
    const Point end = filler_.path().end;
    if (next.begin.read < end.read || next.begin.reference < end.reference) break;
    filler_.add(next);
  }
  filler_.straighten(query.profile->shortest_doubted_gap());
  filler_.left_align();
  appraiser_.add(query, first.strand, first.position, filler_.path(), found);
}

void Joiner::cut_around_others(Query& query, Candidates& found) {
  for (u64 i = 0; i < found.all.size(); ++i) {
    const Candidate outer = found.all[i];
    const Path whole = found.path_of(outer);
    for (const Candidate& inner : found.all) {
      const Range bases = query.on_strand(inner.given(query), outer.is_reverse());
      if (bases.begin <= whole.begin.read || bases.end >= whole.end.read ||
          inner.gain < query.profile->least_shown_gain ||
          (inner.strand == outer.strand && inner.reference().overlap(outer.reference()) > 0) ||
          4 * whole.gain_within(bases) > inner.gain)
        continue;
      edits_.assign(whole.edits.begin(), whole.edits.end());
      const Path copy{whole.begin, whole.end, edits_};
      const Path left =
          copy.within({0, bases.begin + GapFiller::kSolidMatch}).best_part({}, query.profile->longest_indel);
      const Path right =
          copy.within({bases.end - GapFiller::kSolidMatch, query.length}).best_part({}, query.profile->longest_indel);
      // Bases that are only inserted stay an insertion, wherever they come from.
      if (2 * (right.begin.reference - left.end.reference) < bases.length()) continue;
      found.all.erase(found.all.begin() + static_cast<i64>(i--));
      for (const Path& side : {left, right}) appraiser_.add(query, outer.strand, outer.position, side, found);
      break;
    }
  }
}

}  // namespace tseed
