#include "dp/narrow_band.hpp"

#include <cstring>

#include "dp/wavefronts.hpp"

namespace tseed::dp {
namespace {

constexpr std::uint8_t kBeyond = Antidiagonal::kBeyond;
/// The pad on either side of a sequence, which is as far as a lane can lie outside it.
constexpr int kPad = 64;

#ifdef __x86_64__
/// Compiles all that a function does with AVX2.
template <class Function>
[[gnu::target("avx2"), gnu::flatten]] auto with_avx2(Function function) {
  return function();
}
#endif

}  // namespace

std::optional<Path> NarrowBand::global(Codes query, Codes target, int band) {
  const Cell end{static_cast<int>(query.size()), static_cast<int>(target.size())};
  const int difference = std::abs(end.diagonal());
  const int stray = std::min(band, (2 * kLanes - 2 - difference) / 2);
  if (stray <= 0 || !load(query, target, std::min(end.diagonal(), 0) - stray, std::max(end.diagonal(), 0) + stray))
    return std::nullopt;
  fill(kLargestByte);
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
  const auto [best, last] = fill(limits.drop);

  Cell end = cell_of(best);
  int to_beat = best.score - limits.end_bonus;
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

NarrowBand::Filled NarrowBand::fill(int drop) {
#ifdef __x86_64__
  if (kernels_ >= Kernels::kAvx2) return with_avx2([&] { return fill_by<Avx2Wavefront>(drop); });
#endif
  return fill_by<PortableWavefront>(drop);
}

template <class Wavefront>
NarrowBand::Filled NarrowBand::fill_by(int drop) {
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
  Wavefront front(scores_, cells[0].best);
  Peak best{origin_, 0};
  const auto ends_at = [&](Peak here) {
    best = {std::max(best.score, here.score), here.score > best.score ? here.antidiagonal : best.antidiagonal};
    return here.antidiagonal == last || (best.score - here.score > drop && has_dropped(best, here, drop));
  };
  for (int odd = 1, even = 2;; odd += 2, even += 2) {
    if (ends_at({front.template advance<true>(query, ++target, outside[1], cells[odd]), odd})) return {best, odd};
    if (ends_at({front.template advance<false>(--query, target, outside[0], cells[even]), even})) return {best, even};
  }
}

/// The length of one long gap does not count towards a drop.
bool NarrowBand::has_dropped(Peak best, Peak latest, int drop) const {
  if (latest.score == 0) return true;
  const Cell top = cell_of(best);
  const Cell here = cell_of(latest);
  return here.query >= top.query && here.target >= top.target &&
         best.score - latest.score > drop + std::abs(here.diagonal() - top.diagonal()) * scores_.deletion.extend;
}

int NarrowBand::at(Lanes Antidiagonal::* kind, Cell cell) const {
  return (cells_[cell.query + cell.target].*kind)[(cell.diagonal() - first_) / 2];
}

NarrowBand::Cell NarrowBand::cell_of(Peak peak) const {
  const Lanes& lanes = cells_[peak.antidiagonal].best;
  const ByteVector wanted = ByteVector{} + static_cast<std::uint8_t>(peak.score);
  const auto lanes_before = [&](int first) {
    return static_cast<int>(count_leading_set(reinterpret_cast<ByteVector>(load_bytes(&lanes[first]) != wanted)));
  };
  const int lane = lanes_before(0) < kLanes / 2 ? lanes_before(0) : kLanes / 2 + lanes_before(kLanes / 2);
  const int target = (peak.antidiagonal + 1) / 2 + first_ / 2 + lane;
  return {peak.antidiagonal - target, target};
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
