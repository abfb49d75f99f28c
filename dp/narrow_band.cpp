#include "dp/narrow_band.hpp"

#include <cstring>
#include <utility>

namespace tseed::dp {
namespace {

/// Every processor that we run on has vectors of this size, so there is one form.
using Bytes = std::uint8_t __attribute__((vector_size(16)));
using SignedBytes = std::int8_t __attribute__((vector_size(16)));
using Pair = std::array<Bytes, 2>;
constexpr int kBytes = sizeof(Bytes);

/// Pads beyond a sequence's end. It is negative as a signed byte.
constexpr std::uint8_t kBeyond = 0x80;
/// The pad on either side of a sequence, which is as far as a lane can lie outside it.
constexpr int kPad = 64;

Bytes bytes_at(const std::uint8_t* from) {
  Bytes bytes;
  std::memcpy(&bytes, from, sizeof bytes);
  return bytes;
}

Bytes all(int value) { return Bytes{} + static_cast<std::uint8_t>(value); }
Bytes larger(Bytes one, Bytes other) { return one > other ? one : other; }
Bytes less_down_to_0(Bytes one, Bytes other) { return larger(one, other) - other; }

/// Lane i gets lane i + kBy, or 0 if there is none.
template <int kBy, int... kLane>
Bytes shifted(Bytes bytes, std::integer_sequence<int, kLane...> /*lanes*/) {
  if constexpr (kBy > 0) {
    return __builtin_shufflevector(bytes, Bytes{}, (kLane + kBy)...);
  } else {
    return __builtin_shufflevector(Bytes{}, bytes, (kLane + kBytes + kBy)...);
  }
}
template <int kBy>
Bytes shifted(Bytes bytes) {
  return shifted<kBy>(bytes, std::make_integer_sequence<int, kBytes>());
}

Pair from_next_lane(Pair lanes) { return {shifted<1>(lanes[0]) | shifted<1 - kBytes>(lanes[1]), shifted<1>(lanes[1])}; }
Pair from_previous_lane(Pair lanes) {
  return {shifted<-1>(lanes[0]), shifted<-1>(lanes[1]) | shifted<kBytes - 1>(lanes[0])};
}

int largest(Pair lanes) {
  Bytes bytes = larger(lanes[0], lanes[1]);
  bytes = larger(bytes, shifted<8>(bytes));
  bytes = larger(bytes, shifted<4>(bytes));
  bytes = larger(bytes, shifted<2>(bytes));
  return larger(bytes, shifted<1>(bytes))[0];
}

}  // namespace

std::optional<Path> NarrowBand::global(Codes query, Codes target, int band) {
  const Cell end{static_cast<int>(query.size()), static_cast<int>(target.size())};
  const int difference = std::abs(end.diagonal());
  const int stray = std::min(band, (2 * kLanes - 2 - difference) / 2);
  if (stray <= 0 || !load(query, target, std::min(end.diagonal(), 0) - stray, std::max(end.diagonal(), 0) + stray))
    return std::nullopt;
  fill([](int, int) { return true; });
  const int raised = at(&Antidiagonal::best, end);
  const int shorter = std::min(end.query, end.target);
  // A path through a dead cell could do no better than match from there on.
  if (raised <= shorter * scores_.match) return std::nullopt;
  // A path outside the lanes has a gap of each kind.
  const std::int64_t outside = (shorter - stray - 1) * std::int64_t{scores_.match} - scores_.deletion.of(highest_ + 1) -
                               scores_.insertion.of(1 - lowest_);
  if (stray < band && raised - origin_ <= outside) return std::nullopt;
  return trace_back(end, false);
}

std::optional<Path> NarrowBand::extend(Codes query, Codes target, const ExtensionLimits& limits) {
  // Every other antidiagonal is reached by a gap only, which must not pass for a drop.
  const bool affords_a_gap =
      std::max(scores_.deletion.of(1), scores_.insertion.of(1)) + scores_.mismatch <= limits.drop;
  if (limits.band == 0 || limits.band >= kLanes || !affords_a_gap || !load(query, target, -limits.band, limits.band))
    return std::nullopt;
  const int extend = scores_.deletion.extend;
  // A path must have dropped before it dies.
  if (origin_ <= limits.drop + limits.band * extend || origin_ <= limits.end_bonus) return std::nullopt;
  int best = origin_;
  int best_antidiagonal = 0;
  const int last = fill([&](int antidiagonal, int score) {
    best_antidiagonal = score > best ? antidiagonal : best_antidiagonal;
    best = std::max(best, score);
    if (best - score <= limits.drop) return true;
    if (score == 0) return false;
    const Cell top = cell_with(best, best_antidiagonal);
    const Cell here = cell_with(score, antidiagonal);
    // The length of one long gap does not count towards a drop.
    return here.query < top.query || here.target < top.target ||
           best - score <= limits.drop + std::abs(here.diagonal() - top.diagonal()) * extend;
  });

  Cell end = cell_with(best, best_antidiagonal);
  int to_beat = best - limits.end_bonus;
  const auto bases = static_cast<int>(query.size());
  for (Cell whole{bases, std::max(bases - limits.band, 1)}; bases + whole.target <= last; ++whole.target) {
    if (const int score = at(&Antidiagonal::best, whole); score > to_beat) {
      to_beat = score;
      end = whole;
    }
  }
  return trace_back(end, limits.is_reversed);
}

bool NarrowBand::load(Codes query, Codes target, int lowest, int highest) {
  const auto fits = [](const GapCost& gap) { return gap.is_one_piece() && gap.of(1) <= kLargestByte; };
  const std::int64_t origin = kLargestByte - (std::ssize(query) + 1) * scores_.match - scores_.mismatch;
  if (origin <= 0 || !fits(scores_.deletion) || !fits(scores_.insertion)) return false;
  target = target.first(std::min(target.size(), query.size() + highest));
  const auto has_other_letter = [](Codes codes) {
    return std::memchr(codes.data(), Scores::kOtherLetter, codes.size()) != nullptr;
  };
  if (has_other_letter(query) || has_other_letter(target)) return false;
  query_ = query;
  target_ = target;
  origin_ = static_cast<int>(origin);
  lowest_ = lowest;
  highest_ = highest;
  first_ = lowest - (lowest & 1);
  std::fill_n(std::reverse_copy(query.begin(), query.end(), std::fill_n(query_letters_.data(), kPad, kBeyond)), kPad,
              0);
  std::fill_n(std::copy(target.begin(), target.end(), target_letters_.data() + kPad), kPad, kBeyond);
  cells_.resize(std::max(cells_.size(), query.size() + target.size() + 1));
  return true;
}

template <class GoesOn>
int NarrowBand::fill(GoesOn goes_on) {
  const Bytes mismatch = all(scores_.mismatch);
  const Bytes match_over_mismatch = all(scores_.match + scores_.mismatch);
  const Bytes deletion_open = all(scores_.deletion.open);
  const Bytes deletion_extend = all(scores_.deletion.extend);
  const Bytes insertion_open = all(scores_.insertion.open);
  const Bytes insertion_extend = all(scores_.insertion.extend);
  // For each parity, kBeyond in the lanes outside the band.
  std::array<Lanes, 2> outside{};
  for (int parity = 0; parity < 2; ++parity) {
    outside[parity].fill(kBeyond);
    std::fill(outside[parity].begin() + (lowest_ - first_ + 1 - parity) / 2,
              outside[parity].begin() + (highest_ - first_ + 2 - parity) / 2, 0);
  }

  // A byte that is stored could be any member, so the loop works on copies.
  Antidiagonal* cells = cells_.data();
  const int last = static_cast<int>(query_.size() + target_.size());
  const std::uint8_t* query = query_letters_.data() + kPad + query_.size() + first_ / 2;
  const std::uint8_t* target = target_letters_.data() + kPad - 1 + first_ / 2;
  cells[0] = {};
  cells[0].best[-first_ / 2] = static_cast<std::uint8_t>(origin_);
  Pair best{bytes_at(cells[0].best.data()), bytes_at(&cells[0].best[kBytes])};
  Pair earlier{};
  Pair deleted{};
  Pair inserted{};
  const auto advance = [&](int antidiagonal, auto is_odd) {
    for (int half = 0; half < 2; ++half) {
      deleted[half] = less_down_to_0(larger(deleted[half], less_down_to_0(best[half], deletion_open)), deletion_extend);
      inserted[half] =
          less_down_to_0(larger(inserted[half], less_down_to_0(best[half], insertion_open)), insertion_extend);
    }
    if constexpr (is_odd) {
      inserted = from_next_lane(inserted);
      ++target;
    } else {
      deleted = from_previous_lane(deleted);
      --query;
    }
    for (std::ptrdiff_t half = 0; half < 2; ++half) {
      const Bytes one = bytes_at(query + half * kBytes);
      const Bytes other = bytes_at(target + half * kBytes);
      const Bytes diagonal = std::exchange(earlier[half], best[half]);
      const Bytes gain = ((one == other) & (diagonal != 0)) ? match_over_mismatch : Bytes{};
      const Bytes score = larger(less_down_to_0(diagonal + gain, mismatch), larger(deleted[half], inserted[half]));
      const auto marks = reinterpret_cast<SignedBytes>(one | other | bytes_at(&outside[is_odd][half * kBytes]));
      best[half] = marks < 0 ? Bytes{} : score;
      std::memcpy(&cells[antidiagonal].best[half * kBytes], &best[half], kBytes);
      std::memcpy(&cells[antidiagonal].deleted[half * kBytes], &deleted[half], kBytes);
      std::memcpy(&cells[antidiagonal].inserted[half * kBytes], &inserted[half], kBytes);
    }
    return goes_on(antidiagonal, largest(best)) && antidiagonal < last;
  };
  for (int antidiagonal = 1;; antidiagonal += 2) {
    if (!advance(antidiagonal, std::true_type())) return antidiagonal;
    if (!advance(antidiagonal + 1, std::false_type())) return antidiagonal + 1;
  }
}

int NarrowBand::at(Lanes Antidiagonal::* kind, Cell cell) const {
  return (cells_[cell.query + cell.target].*kind)[(cell.diagonal() - first_) / 2];
}

NarrowBand::Cell NarrowBand::cell_with(int score, int antidiagonal) const {
  const Lanes& lanes = cells_[antidiagonal].best;
  const auto lane = static_cast<const std::uint8_t*>(std::memchr(lanes.data(), score, kLanes)) - lanes.data();
  const int target = (antidiagonal + 1) / 2 + first_ / 2 + static_cast<int>(lane);
  return {antidiagonal - target, target};
}

Step::Kind NarrowBand::last_step_to(Cell cell, bool is_reversed) const {
  const int score = at(&Antidiagonal::best, cell);
  const bool is_deleted = score == at(&Antidiagonal::deleted, cell);
  const bool is_inserted = score == at(&Antidiagonal::inserted, cell);
  if (!is_deleted && !is_inserted) return Step::kMatch;
  if (is_reversed) return is_inserted ? Step::kInsertion : Step::kDeletion;
  if (cell.query > 0 && cell.target > 0) {
    const int before = at(&Antidiagonal::best, {cell.query - 1, cell.target - 1});
    if (before > 0 && score == before + scores_.of(query_[cell.query - 1], target_[cell.target - 1]))
      return Step::kMatch;
  }
  return is_deleted ? Step::kDeletion : Step::kInsertion;
}

Path NarrowBand::trace_back(Cell end, bool is_reversed) {
  steps_.clear();
  bool is_in_gap = false;
  for (Cell cell = end; cell.query > 0 || cell.target > 0;) {
    const Step::Kind kind = is_in_gap ? steps_.back().kind : last_step_to(cell, is_reversed);
    if (steps_.empty() || steps_.back().kind != kind) steps_.push_back({kind, 0});
    ++steps_.back().length;
    cell.query -= kind == Step::kDeletion ? 0 : 1;
    cell.target -= kind == Step::kInsertion ? 0 : 1;
    if (kind == Step::kMatch) continue;
    const bool is_deletion = kind == Step::kDeletion;
    const int going_on = at(is_deletion ? &Antidiagonal::deleted : &Antidiagonal::inserted, cell);
    const int opening = at(&Antidiagonal::best, cell) - (is_deletion ? scores_.deletion : scores_.insertion).open;
    is_in_gap = going_on > 0 && (is_reversed ? going_on >= opening : going_on > opening);
  }
  std::reverse(steps_.begin(), steps_.end());
  return {steps_, end.query, end.target, at(&Antidiagonal::best, end) - origin_};
}

}  // namespace tseed::dp
