#include "align/base_aligner.hpp"

#include "align/firm_anchors.hpp"

namespace tseed::align {
namespace {

/// Chains reach as far as they match, so the far end of a long clip is of no use.
constexpr i64 kLongestExtension = 5000;
/// All that a chain has earned would keep a short read going through unrelated bases, so only so many matches count.
constexpr u32 kUsualCredit = 30;
/// An indel with more of the read than this beyond it has support enough.
constexpr i64 kLongestWeakEnd = 200;
/// An anchor goes on as far as its bases match, but the best alignment may leave it this much sooner.
constexpr i64 kLooseBases = 4;
/// In a repeat it may leave sooner by an indel's length, up to this.
constexpr i64 kLooseBasesForAnIndel = 64;

}  // namespace

BaseAligner::BaseAligner(const tseed_index* index, const Settings& settings)
    : settings_(settings),
      reference_(index),
      filler_(settings.scores, static_cast<int>(settings.band), static_cast<int>(settings.drop),
              settings.has(TSEED_ALIGN_LONG_READS)) {}

void BaseAligner::align(Mate& mate, const Place& place, Alignment& alignment) {
  const i64 length = std::ssize(mate.bases);
  const dp::Scores& scores = settings_.scores;
  if (align_without_gaps(mate, place, alignment)) return;

  keep_firm_anchors(place.anchors, firm_);
  Anchors anchors = firm_;
  // If an end is dropped, the extension starts from an inner anchor.
  const i64 spare =
      diagonal_of(anchors.front()) == diagonal_of(anchors.back()) && anchors.size() <= 2 ? 0 : kLongestWeakEnd;
  const auto room = [&](i64 bases) { return filler_.farthest(std::min(bases, kLongestExtension) + spare); };
  read_ = mate.strand(place.reverse != 0);
  target_ = reference_.fetch(place.sequence, start_of(anchors.front()) - room(anchors.front().read_start),
                             end_of(anchors.back()) + room(length - read_end_of(anchors.back())));
  clips_ = place.reverse != 0 ? ClipCosts{settings_.clip_end, settings_.clip_start}
                              : ClipCosts{settings_.clip_start, settings_.clip_end};
  const bool extends_far = settings_.drop == 0 || settings_.has(TSEED_ALIGN_LONG_READS);
  credit_ = (extends_far ? place.matches : std::min(place.matches, kUsualCredit)) * i64{scores.match};

  // The reference alone cannot judge an end that rests on a haplotype's variants.
  const bool are_ends_vouched = place.odds.known_gain > 0 && !settings_.is_stricter_than_chains;
  filler_.tried_paths().forget();
  filler_.tried_paths().set_trial(true);
  while (!are_ends_vouched && (drop_weak_end(anchors, kLeft) || drop_weak_end(anchors, kRight))) continue;
  filler_.tried_paths().set_trial(false);
  align_through(anchors, kBoth, alignment);
  alignment.left_align(read_, target_);
  alignment.drop_outer_indels();
  if (!are_ends_vouched) alignment.trim(read_, target_, scores, clips_);
  alignment.describe(read_, target_, scores);
}

/// The short way for anchors that hold all of the read, or all but one base that no clip or gap could improve on.
bool BaseAligner::align_without_gaps(const Mate& mate, const Place& place, Alignment& alignment) {
  const i64 length = std::ssize(mate.bases);
  const dp::Scores& scores = settings_.scores;
  const tseed_anchor& left = place.anchors.front();
  const tseed_anchor& right = place.anchors.back();
  if (left.length == length) {
    alignment.set_exact(start_of(left), length, scores);
    return true;
  }
  const i64 shorter_side = std::min(left.length, right.length) * i64{scores.match};
  if (place.anchors.size() != 2 || left.read_start != 0 || read_end_of(right) != length ||
      shift_between(left, right) != 0 || right.read_start != left.length + 1 ||
      scores.mismatch > scores.deletion.of(1) + scores.insertion.of(1) ||
      shorter_side + std::min(settings_.clip_start, settings_.clip_end) <= scores.mismatch)
    return false;
  const u8 own = mate.bases[place.reverse != 0 ? right.length : left.length];
  const Target opposite = reference_.fetch(place.sequence, end_of(left), start_of(right));
  if (own == kNoBase || opposite.codes[0] == kNoBase || opposite.codes[0] == (place.reverse != 0 ? 3 - own : own))
    return false;
  alignment.set_exact(start_of(left), length, scores);
  alignment.substitute(left.length, opposite.letter(opposite.start), scores);
  return true;
}

void BaseAligner::align_through(Anchors anchors, Sides sides, Alignment& alignment) {
  Cigar& cigar = alignment.cigar;
  cigar.steps.clear();
  tseed_anchor last = anchors.front();
  GapFiller::Reach reach;
  if ((sides & kLeft) != 0) {
    const i64 bases = std::min<i64>(last.read_start, kLongestExtension);
    reach = filler_.extend(read_.first(last.read_start).last(bases), target_.between(target_.start, start_of(last)),
                           {true, bases == last.read_start ? clips_.left : 0, credit_}, cigar);
  }
  alignment.start = start_of(last) - reach.reference_bases;
  alignment.read_start = last.read_start - reach.read_bases;

  for (tseed_anchor next : anchors.subspan(1)) {
    fill_between(last, next, cigar);
    last = next;
  }
  cigar.add(Step::kMatch, last.length);

  reach = {};
  if ((sides & kRight) != 0) {
    const Codes rest = read_.subspan(read_end_of(last));
    const i64 bases = std::min(std::ssize(rest), kLongestExtension);
    reach = filler_.extend(rest.first(bases), target_.between(end_of(last), target_.end()),
                           {false, bases == std::ssize(rest) ? clips_.right : 0, credit_}, cigar);
  }
  alignment.end = end_of(last) + reach.reference_bases;
  alignment.read_end = read_end_of(last) + reach.read_bases;
}

/// Appends the left anchor and the gap. What the gap takes of the right one is cut from it.
void BaseAligner::fill_between(const tseed_anchor& left, tseed_anchor& right, Cigar& cigar) {
  const auto read_from = [&](i64 loose) { return read_.first(right.read_start).subspan(read_end_of(left) - loose); };
  cigar.add(Step::kMatch, left.length);
  if (filler_.fill_if_evident(read_from(0), target_.between(end_of(left), start_of(right)), cigar)) return;
  const i64 loose = kLooseBases + std::min(shift_between(left, right), kLooseBasesForAnIndel);
  const i64 from_left = std::min<i64>(loose, left.length - 1);
  const auto from_right = static_cast<u32>(std::min<i64>(loose, right.length - 1));
  cigar.steps.back().length -= from_left;
  right = {right.offset + from_right, right.read_start + from_right, right.length - from_right};
  filler_.fill(read_from(from_left), target_.between(end_of(left) - from_left, start_of(right)), cigar);
}

/// In a tandem repeat, an indel's far side matches on the near diagonal too, and so gives it no support.
bool BaseAligner::drop_weak_end(Anchors& anchors, Sides side) {
  const auto outer = [&](u64 count) { return side == kLeft ? anchors.first(count) : anchors.last(count); };
  const auto nth = [&](u64 i) -> const tseed_anchor& { return anchors[side == kLeft ? i : anchors.size() - 1 - i]; };
  u64 count = 1;
  while (count < anchors.size() && shift_between(nth(0), nth(count)) == 0) ++count;
  if (count == anchors.size()) return false;
  const tseed_anchor& inner = nth(count);
  const i64 beyond = side == kLeft ? inner.read_start : std::ssize(read_) - read_end_of(inner);
  // The heavier side of an indel is never the one to go.
  const auto bases_of = [](Anchors some) {
    i64 bases = 0;
    for (u64 i = 0; i < some.size() && bases <= kLongestWeakEnd; ++i) bases += some[i].length;
    return bases;
  };
  const Anchors rest = anchors.subspan(side == kLeft ? count : 0, anchors.size() - count);
  if (beyond > kLongestWeakEnd || bases_of(outer(count)) > bases_of(rest)) return false;
  if (merit_of(outer(count + 1), side) > merit_of({&inner, 1}, side)) return false;
  anchors = rest;
  return true;
}

i64 BaseAligner::merit_of(Anchors anchors, Sides side) {
  align_through(anchors, side, trial_);
  const i64 clip = side == kLeft ? (trial_.read_start > 0 ? clips_.left : 0)
                                 : (trial_.read_end < std::ssize(read_) ? clips_.right : 0);
  return trial_.merit(read_, target_, settings_.scores) - clip;
}

}  // namespace tseed::align
