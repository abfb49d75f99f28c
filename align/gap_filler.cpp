#include "align/gap_filler.hpp"

#include "align/gap_anchors.hpp"

namespace tseed::align {
namespace {

/// Bounds the time and memory of one matrix.
constexpr i64 kMostCells = i64{1} << 26;
/// Looking for anchors costs about as much for each base as this many cells do.
constexpr i64 kCellsPerAnchoredBase = 200;

}  // namespace

GapFiller::GapFiller(const dp::Scores& scores, int band, int drop, bool cuts_corners)
    : scores_(scores), band_(band), drop_(drop), cuts_corners_(cuts_corners), pairwise_(scores) {
  for (u64 i = 0; i < pair_scores_.size(); ++i)
    pair_scores_[i] = scores.of(std::min<u8>(i / 8, kNoBase), std::min<u8>(i % 8, kNoBase));
}

i64 GapFiller::loss_without_gaps(Codes read, Codes reference, i64 most) const {
  i64 loss = 0;
  for (u64 i = 0; i < read.size() && loss <= most; ++i) loss += scores_.match - score_of(read[i], reference[i]);
  return loss;
}

/// The lengths differ, so one gap is needed. If the best place for it loses less than opening another would, it is
/// done.
bool GapFiller::fill_with_one_gap(Codes read, Codes reference, Cigar& cigar) const {
  const auto shorter = static_cast<i64>(std::min(read.size(), reference.size()));
  const Codes read_end = read.last(shorter);
  const Codes reference_end = reference.last(shorter);
  i64 loss = loss_without_gaps(read_end, reference_end);
  std::pair<i64, i64> best{loss, 0};
  for (i64 i = 0; i < shorter; ++i) {
    loss += score_of(read_end[i], reference_end[i]) - score_of(read[i], reference[i]);
    best = std::min(best, {loss, i + 1});
  }
  if (best.first > std::min(scores_.deletion.open, scores_.insertion.open)) return false;
  cigar.add(Step::kMatch, best.second);
  cigar.add(Step::kInsertion, std::ssize(read) - shorter);
  cigar.add(Step::kDeletion, std::ssize(reference) - shorter);
  cigar.add(Step::kMatch, shorter - best.second);
  return true;
}

bool GapFiller::fill_if_evident(Codes read, Codes reference, Cigar& cigar) const {
  if (read.size() != reference.size()) return fill_with_one_gap(read, reference, cigar);
  const i64 two_gaps = scores_.deletion.of(1) + scores_.insertion.of(1) + scores_.match;
  if (loss_without_gaps(read, reference, two_gaps) > two_gaps) return false;
  cigar.add(Step::kMatch, std::ssize(read));
  return true;
}

GapFiller::Shape GapFiller::shape_of(Codes read, Codes reference) const {
  const auto [shorter, longer] = std::minmax({std::ssize(read), std::ssize(reference)});
  // Errors drift a path off its diagonals far more slowly than it goes on.
  constexpr i64 kLeastDrift = 8;
  const i64 band = std::min<i64>(band_, kLeastDrift + shorter / (cuts_corners_ ? kLeastDrift : 1));
  return {band, std::min(shorter, longer - shorter + band + 1)};
}

void GapFiller::fill(Codes read, Codes reference, Cigar& cigar) {
  tseed_anchor last{};
  if (cuts_corners_ && shape_of(read, reference).width > kCellsPerAnchoredBase) {
    for (const tseed_anchor& next : anchors_in_gap(read, reference)) {
      fill_whole(read.first(next.read_start).subspan(read_end_of(last)),
                 reference.first(next.offset).subspan(end_of(last)), cigar);
      cigar.add(Step::kMatch, next.length);
      last = next;
    }
  }
  fill_whole(read.subspan(read_end_of(last)), reference.subspan(end_of(last)), cigar);
}

void GapFiller::fill_whole(Codes read, Codes reference, Cigar& cigar) {
  if (fill_if_evident(read, reference, cigar)) return;
  const Shape shape = shape_of(read, reference);
  if (shape.width * (std::ssize(read) + std::ssize(reference)) > kMostCells)
    return fill_from_both_ends(read, reference, cigar);
  const dp::Path path = tried_.path_for({read.data(), reference.data(), read.size(), reference.size(), {-1}}, [&] {
    return pairwise_.global(read, reference, static_cast<int>(shape.band));
  });
  for (const Step step : path.steps) cigar.add(step.kind, step.length);
}

/// What neither side reaches is inserted and deleted.
void GapFiller::fill_from_both_ends(Codes read, Codes reference, Cigar& cigar) {
  const Reach left = extend(read, reference, {false, 0, TSEED_MAX_PENALTY}, cigar);
  read = read.subspan(left.read_bases);
  reference = reference.subspan(left.reference_bases);
  right_half_.steps.clear();
  const Reach right = extend(read, reference, {true, 0, TSEED_MAX_PENALTY}, right_half_);
  cigar.add(Step::kInsertion, std::ssize(read) - right.read_bases);
  cigar.add(Step::kDeletion, std::ssize(reference) - right.reference_bases);
  for (const Step step : right_half_.steps) cigar.add(step.kind, step.length);
}

/// A window at a time, so that the band follows a drifting diagonal, and unrelated bases are given up soon.
GapFiller::Reach GapFiller::extend(Codes read, Codes reference, const Anchored& from, Cigar& cigar) {
  constexpr i64 kWindow = 256;
  constexpr i64 kWindowBand = 32;
  const auto rest_of = [&](Codes codes, i64 used) {
    return from.is_leftward ? codes.first(codes.size() - used) : codes.subspan(used);
  };
  outward_.steps.clear();
  Reach reach;
  for (bool goes_on = true; goes_on;) {
    const Codes rest = rest_of(read, reach.read_bases);
    const bool is_last = std::ssize(rest) <= kWindow || drop_ == 0;
    const Reach more = extend_once(is_last ? rest : (from.is_leftward ? rest.last(kWindow) : rest.first(kWindow)),
                                   rest_of(reference, reach.reference_bases),
                                   {from.is_leftward, is_last ? from.clip_cost : 0, from.credit},
                                   is_last ? band_ : std::min<i64>(band_, kWindowBand));
    reach = {reach.read_bases + more.read_bases, reach.reference_bases + more.reference_bases};
    goes_on = !is_last && more.read_bases > kWindow / 8;
  }
  if (from.is_leftward) std::reverse(outward_.steps.begin(), outward_.steps.end());
  for (const Step step : outward_.steps) cigar.add(step.kind, step.length);
  return reach;
}

GapFiller::Reach GapFiller::extend_once(Codes read, Codes reference, const Anchored& from, i64 widest) {
  const auto nearest = [&](Codes codes, i64 most) {
    const u64 count = std::min<u64>(codes.size(), most);
    return from.is_leftward ? codes.last(count) : codes.first(count);
  };
  if (read.empty() || reference.empty()) return {};
  // As in bwa, an end is reached only with a score above 0.
  i64 bonus = std::min({from.clip_cost, from.credit, i64{TSEED_MAX_PENALTY}});
  if (read.size() <= reference.size()) {
    const i64 one_gap = std::min(scores_.deletion.of(1), scores_.insertion.of(1));
    const i64 loss = loss_without_gaps(read, nearest(reference, std::ssize(read)), one_gap);
    // No gap can make up for so little, and no clip either.
    if (loss == 0 || (loss <= one_gap && loss - scores_.match < bonus)) {
      outward_.add(Step::kMatch, std::ssize(read));
      return {std::ssize(read), std::ssize(read)};
    }
  }
  const i64 drop = std::min<i64>(drop_ > 0 ? drop_ : TSEED_MAX_PENALTY, from.credit + bonus);
  // No gap is taken that costs more than the credit, or than the rest of the read could earn.
  const i64 affordable = std::min(from.credit, std::ssize(read) * scores_.match) + bonus -
                         std::min(scores_.insertion.open, scores_.deletion.open);
  const i64 band =
      std::clamp<i64>(affordable / std::min(scores_.insertion.long_extend, scores_.deletion.long_extend), 0, widest);
  const i64 longest = std::min(kMostCells / (2 * band + 2), std::ssize(reference) + band);
  if (std::ssize(read) > longest) bonus = 0;
  read = nearest(read, longest);
  reference = nearest(reference, std::ssize(read) + band);
  const dp::ExtensionLimits limits{static_cast<int>(band), static_cast<int>(drop), static_cast<int>(bonus),
                                   from.is_leftward};
  const TriedPaths::Problem problem{read.data(),
                                    reference.data(),
                                    read.size(),
                                    reference.size(),
                                    {limits.band, limits.drop, limits.end_bonus, limits.is_reversed ? 1 : 0}};
  const dp::Path path = tried_.path_for(problem, [&] {
    if (!from.is_leftward) return pairwise_.extend(read, reference, limits);
    reversed_read_.assign(read.rbegin(), read.rend());
    reversed_reference_.assign(reference.rbegin(), reference.rend());
    return pairwise_.extend(reversed_read_, reversed_reference_, limits);
  });
  for (const Step step : path.steps) outward_.add(step.kind, step.length);
  return {path.query_bases, path.target_bases};
}

}  // namespace tseed::align
