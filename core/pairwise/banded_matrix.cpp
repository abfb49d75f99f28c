#include "core/pairwise/banded_matrix.hpp"

#include <limits>
#include <memory>

namespace tseed {
namespace {

/// No cell is lower, which leaves room to subtract any cost from it.
constexpr int kFloor = -24000;

/// Added to the code of a letter. A letter of the reference is also a bound on what a mismatch with it loses, which
/// only those that are no bases need.
constexpr int kLetters = -32000;

template <class T>
T* at_least(std::vector<T>& items, i64 count) {
  if (std::ssize(items) < count) items.resize(count);
  return items.data();
}

/// It goes on to a whole number of lanes.
void fill_cells(Cell* cells, i64 count, int value) {
  for (i64 i = 0; i < count; i += kLaneCount) PortableLanes(value).store(cells + i);
}

/// Sixteen lanes of the latest antidiagonal. Lane i + 1 has one more base of the read than lane i.
template <class Form, int kCount>
struct LaneBlock {
  using Lanes = Form;
  static constexpr int kPieces = kCount;

  Lanes best{kFloor};
  /// The best that end in a gap, for each piece of its cost.
  std::array<Lanes, 2> inserted{best, best};
  std::array<Lanes, 2> deleted{best, best};
  /// The cells of the antidiagonal before that have one base fewer of the read, and one fewer of the reference.
  Lanes above = best;
  Lanes beside = best;
};

template <class Lanes>
struct GapLanes {
  explicit GapLanes(const GapCost& gap)
      : open{Lanes(-gap.open), Lanes(-gap.long_open)}, extend{Lanes(-gap.extend), Lanes(-gap.long_extend)} {}
  [[nodiscard]] Lanes after(int piece, const Lanes& in_gap, const Lanes& any) const {
    return in_gap.max(any + open[piece]) + extend[piece];
  }

  std::array<Lanes, 2> open;
  std::array<Lanes, 2> extend;
};

/// Moves a block on to the next antidiagonal. If the band `kMoves` on by a base of the read, `neighbour` is the block
/// above, and otherwise the one below. `pair` is what each lane's two bases gain.
template <bool kMoves, class Block, class Lanes>
void advance(Block& block, const Block& neighbour, const Lanes& pair, const GapLanes<Lanes>& insertion,
             const GapLanes<Lanes>& deletion) {
  Lanes best = ((kMoves ? block.beside : block.above) + pair).max(Lanes(kFloor));
  block.above = kMoves ? block.best : block.best.raised(neighbour.best);
  block.beside = kMoves ? block.best.lowered(neighbour.best) : block.best;
#pragma GCC unroll 2
  for (int piece = 0; piece < Block::kPieces; ++piece) {
    Lanes& inserted = block.inserted[piece];
    Lanes& deleted = block.deleted[piece];
    inserted = insertion.after(piece, kMoves ? inserted : inserted.raised(neighbour.inserted[piece]), block.above);
    deleted = deletion.after(piece, kMoves ? deleted.lowered(neighbour.deleted[piece]) : deleted, block.beside);
    best = best.max(inserted.max(deleted));
  }
  block.best = best;
}

template <class Block>
void lower_all(Block& block, int by) {
  using Lanes = Block::Lanes;
  const auto lower = [&](Lanes& lanes) { lanes = (lanes.max(Lanes(kFloor + std::max(by, 0))) + Lanes(-by)); };
  lower(block.best);
  lower(block.above);
  lower(block.beside);
  lower(block.inserted[0]);
  lower(block.inserted[1]);
  lower(block.deleted[0]);
  lower(block.deleted[1]);
}

#ifdef TSEED_AVX2
template <class Function>
[[gnu::flatten]] TSEED_AVX2 auto with_avx2(Function function) {
  return function();
}
#endif

}  // namespace

TSEED_HOT_LOOP void BandedMatrix::load(const Comparison& comparison, Point from, Direction direction, Point size,
                                       i64 lanes) {
  costs_ = &comparison.costs;
  origin_ = from;
  direction_ = direction;
  size_ = size;
  spared_ = 0;
  lanes_ = static_cast<i64>(round_up(lanes, kLaneCount));
  margin_ = lanes_ + kLaneCount;
  const auto spell = [](const Letters& letters, i64 first, Direction step, i64 count, int hole, Cell* out) {
    constexpr i64 kAtOnce = 8;
    using Codes = std::uint16_t __attribute__((vector_size(kAtOnce * sizeof(Cell))));
    // A product moves each base to the top of a cell of its own. The last store may spill into the margin.
    const Codes places =
        step == kRightward ? Codes{16384, 4096, 1024, 256, 64, 16, 4, 1} : Codes{1, 4, 16, 64, 256, 1024, 4096, 16384};
    const PackedBases bases = letters.bases;
    i64 at = first + letters.shift - (step == kRightward ? 0 : kAtOnce - 1);
    for (i64 i = 0; i < count; i += kAtOnce, at += step * kAtOnce) {
      const Codes codes = ((static_cast<u16>(bases.some_at(at)) * places) >> 14) + static_cast<u16>(kLetters);
      std::memcpy(out + i, &codes, sizeof codes);
    }
    for (i64 i = 0; i < count && letters.holes; ++i)
      out[i] = static_cast<Cell>(letters.is_hole(first + i * step) ? hole : out[i]);
  };
  const Point first = direction == kRightward ? from : from + -1;
  Cell* const read = at_least(read_, size.read + 2 * margin_) + margin_;
  Cell* const mismatches = at_least(mismatches_, size.read + 2 * margin_) + margin_;
  Cell* const reference = at_least(reference_, size.reference + 2 * margin_) + margin_;
  spell(comparison.read, first.read, direction, size.read, kLetters + kNoBase, read);
  spell(comparison.reference, first.reference + direction * (size.reference - 1), static_cast<Direction>(-direction),
        size.reference, -costs_->other_letter(), reference);
  const i64 step = comparison.qualities.step * direction;
  const u8* quality = comparison.qualities.first + first.read * comparison.qualities.step;
  const Costs& costs = *costs_;
  if (step == 0) fill_cells(mismatches, size.read, -costs.substitution());
  for (i64 i = 0; i < size.read && step != 0; ++i)
    mismatches[i] = static_cast<Cell>(-costs.substitution(quality[i * step]));
  for (i64 i = 0; i < size.read && comparison.read.holes; ++i) {
    if (read[i] == kLetters + kNoBase) mismatches[i] = static_cast<Cell>(-costs.other_letter());
  }
  // What lies past either end equals nothing on the other side.
  const auto pad = [&](Cell* cells, i64 count, int beyond) {
    fill_cells(cells - margin_, margin_, beyond);
    fill_cells(cells + count, margin_, beyond);
  };
  pad(read, size.read, kLetters + kNoBase);
  pad(mismatches, size.read, -costs.substitution() - kMatchGain);
  pad(reference, size.reference, kLetters + kNoBase + 1);
}

template <class Lanes, class Blocks>
BandedMatrix::Peak BandedMatrix::fill_by(Blocks& blocks, i64 antidiagonals, std::optional<i64> drop) {
  const i64 count = std::ssize(blocks);
  const i64 lanes = count * kLaneCount;
  const GapLanes<Lanes> insertion(costs_->insertions);
  const GapLanes<Lanes> deletion(costs_->deletions);
  using Block = Blocks::value_type;
  const Block outside;
  const Lanes match(kMatchGain);
  Cell* cells = cells_.data();
  std::fill_n(cells, lanes, kFloor);
  cells[lanes / 2] = 0;
  for (i64 i = 0; i < count; ++i) blocks[i].best = Lanes(cells + i * kLaneCount);

  // These point at the bases that the first lane pairs.
  const Cell* read = read_.data() + margin_ + first_lane(0) - 1;
  const Cell* mismatches = mismatches_.data() + margin_ + first_lane(0) - 1;
  const Cell* reference = reference_.data() + margin_ + size_.reference + first_lane(0);
  const auto slope = static_cast<u32>(slope_);
  u32 progress = 0;
  Peak peak;
  for (i64 round = 0, offset = 0; round * kRound < antidiagonals; ++round) {
    offsets_[round] = offset;
    Lanes highest(kFloor);
    const auto step = [&]<bool kMoves>(i64 i, const Block& neighbour) {
      const i64 lane = i * kLaneCount;
      const Lanes opposite(reference + lane);
      const Lanes pair = Lanes(mismatches + lane).max(opposite).unless_equal(Lanes(read + lane), opposite) + match;
      advance<kMoves>(blocks[i], neighbour, pair, insertion, deletion);
      blocks[i].best.store(cells + lane);
      highest = highest.max(blocks[i].best);
    };
    for (i64 left = std::min(kRound, antidiagonals - round * kRound); left > 0; --left) {
      cells += lanes;
      if (__builtin_add_overflow(progress, slope, &progress)) {
        ++read;
        ++mismatches;
        for (i64 i = 0; i + 1 < count; ++i) step.template operator()<true>(i, blocks[i + 1]);
        step.template operator()<true>(count - 1, outside);
      } else {
        --reference;
        for (i64 i = count - 1; i > 0; --i) step.template operator()<false>(i, blocks[i - 1]);
        step.template operator()<false>(0, outside);
      }
    }
    const int top = highest.top();
    if (offset + top > peak.gain) peak = {offset + top, round};
    const i64 hope = kMatchGain * (antidiagonals - round * kRound) / 2 + spared_;
    if (drop && peak.gain - (offset + top) > std::min(*drop, hope)) return {peak.gain, peak.round, hope > *drop};
    if (std::abs(top) < -kFloor / 8) continue;
    for (i64 i = 0; i < count; ++i) lower_all(blocks[i], top);
    offset += top;
  }
  return peak;
}

template <class Lanes>
BandedMatrix::Peak BandedMatrix::fill_by(i64 antidiagonals, std::optional<i64> drop) {
  using Block = LaneBlock<Lanes, 2>;
  // Neighbouring lanes are two diagonals apart, and the band itself may drift. An extension is only a first look at a
  // long gap, since a seed beyond it makes a path of its own.
  const auto needs_one_piece = [longest =
                                    drop ? kLaneCount : 2 * lanes_ + std::abs(size_.diagonal())](const GapCost& gap) {
    return gap.of(1) == gap.open + gap.extend && gap.of(longest) == gap.open + longest * gap.extend;
  };
  // The usual bands then stay in registers.
  const auto fill_in = [&](auto&& blocks) { return fill_by<Lanes>(blocks, antidiagonals, drop); };
  if (lanes_ <= 2 * kLaneCount && needs_one_piece(costs_->insertions) && needs_one_piece(costs_->deletions)) {
    return lanes_ == kLaneCount ? fill_in(std::array<LaneBlock<Lanes, 1>, 1>())
                                : fill_in(std::array<LaneBlock<Lanes, 1>, 2>());
  }
  if (lanes_ == kLaneCount) return fill_in(std::array<Block, 1>());
  const i64 count = lanes_ / kLaneCount;
  void* room = at_least(wide_state_, (count + 1) * sizeof(Block) / sizeof(Cell));
  std::size_t bytes = wide_state_.size() * sizeof(Cell);
  std::span blocks(static_cast<Block*>(std::align(sizeof(Lanes), count * sizeof(Block), room, bytes)), count);
  for (Block& block : blocks) new (&block) Block;
  return fill_by<Lanes>(blocks, antidiagonals, drop);
}

BandedMatrix::Peak BandedMatrix::fill(i64 antidiagonals, u64 slope, std::optional<i64> drop) {
  slope_ = slope;
  at_least(cells_, (antidiagonals + 1) * lanes_);
  at_least(offsets_, antidiagonals / kRound + 1);
#ifdef TSEED_AVX2
  if (kernels_ >= Kernels::kAvx2) return with_avx2([&] { return fill_by<Avx2Lanes>(antidiagonals, drop); });
#endif
  return fill_by<PortableLanes>(antidiagonals, drop);
}

inline i64 BandedMatrix::gain_at(Point cell) const {
  const i64 antidiagonal = cell.read + cell.reference;
  const i64 lane = cell.read - first_lane(antidiagonal);
  if (lane < 0 || lane >= lanes_) return std::numeric_limits<int>::min();
  return cells_[antidiagonal * lanes_ + lane] + (antidiagonal == 0 ? 0 : offsets_[(antidiagonal - 1) / kRound]);
}

/// The first with that gain.
Point BandedMatrix::cell_of(Peak peak) const {
  if (peak.gain == 0) return {};
  const Cell* cell = cells_.data() + (peak.round * kRound + 1) * lanes_;
  const auto wanted = static_cast<Cell>(peak.gain - offsets_[peak.round]);
  while (PortableLanes(cell).top() < wanted) cell += kLaneCount;
  const i64 number = std::find(cell, cell + kLaneCount, wanted) - cells_.data();
  const i64 read = first_lane(number / lanes_) + number % lanes_;
  return {read, number / lanes_ - read};
}

/// Only the cells' gains were kept, so each move is found again from them.
TSEED_HOT_LOOP bool BandedMatrix::trace_back(const Comparison& comparison, Point cell, std::vector<Edit>& edits) const {
  const auto leftmost = [&](Point near, Point far) { return outward(direction_ == kRightward ? near : far); };
  for (;;) {
    // No path to a pair of equal bases does better than the one that pairs them.
    cell = cell +
           -comparison.matches(outward(cell), static_cast<Direction>(-direction_), std::min(cell.read, cell.reference));
    if (cell == Point{}) return true;
    const i64 gain = gain_at(cell);
    if (std::min(cell.read, cell.reference) > 0 &&
        gain <= gain_at(cell + -1) + kMatchGain +
                    std::max(mismatches_[margin_ + cell.read - 1],
                             reference_[margin_ + size_.reference - cell.reference])) {
      edits.push_back(Edit::substitution(comparison, leftmost(cell + -1, cell)));
      cell = cell + -1;
      continue;
    }
    for (i64 length = 1;; ++length) {
      if (length > std::max(cell.read, cell.reference)) return false;
      const Point deleted{cell.read, cell.reference - length};
      const Point inserted{cell.read - length, cell.reference};
      const bool is_deletion = deleted.reference >= 0 && gain <= gain_at(deleted) - costs_->deletions.of(length);
      if (!is_deletion && (inserted.read < 0 || gain > gain_at(inserted) - costs_->insertions.of(length))) continue;
      const Point before = is_deletion ? deleted : inserted;
      edits.push_back(
          Edit::gap(*costs_, is_deletion ? Edit::kDeletion : Edit::kInsertion, leftmost(before, cell), length));
      cell = before;
      break;
    }
  }
}

bool BandedMatrix::connect(const Comparison& comparison, Point from, Point to, i64 band, std::vector<Edit>& edits) {
  // That holds thousands of noisy bases. A wider gap without an anchor has unrelated bases on its two sides.
  constexpr i64 kMostCells = i64{1} << 21;
  const Point size{to.read - from.read, to.reference - from.reference};
  const i64 antidiagonals = size.read + size.reference;
  const i64 shorter = std::min(size.read, size.reference);
  // The lanes follow the straight line between the corners, and reach a path that has its whole gap at either end.
  const i64 lanes = std::min(2 * std::abs(size.diagonal()) * shorter / antidiagonals + band, 2 * shorter + 2);
  if ((lanes + kLaneCount) * antidiagonals > kMostCells) return false;
  load(comparison, from, kRightward, size, lanes);
  fill(antidiagonals, (static_cast<u64>(size.read) << 32) / antidiagonals, std::nullopt);
  const i64 first = std::ssize(edits);
  const bool is_traced = trace_back(comparison, size, edits);
  if (!is_traced) edits.resize(first);
  std::reverse(edits.begin() + first, edits.end());
  return is_traced;
}

BandedMatrix::Reach BandedMatrix::extend(const Comparison& comparison, Point from, Direction direction, i64 bases,
                                         i64 band, i64 drop, std::vector<Edit>& edits) {
  const i64 read_room = Comparison::room_in(comparison.read, from.read, direction);
  const i64 reference_room = Comparison::room_in(comparison.reference, from.reference, direction);
  const i64 read = std::min({bases, read_room, reference_room + band});
  const Point size{read, std::min(reference_room, read + band)};
  load(comparison, from, direction, size, band);
  // A path that takes the read's last base is spared its clip, which it gains in a column beyond. That never pays for a
  // gap at the very end.
  if (read == read_room && size.reference == read + band) {
    spared_ = std::min<i64>(comparison.clip(from, direction), costs_->cheapest_gap() - 1);
    mismatches_[margin_ + read] = static_cast<Cell>(spared_ - kMatchGain);
  }
  Peak peak = fill(size.read + size.reference + (spared_ > 0 ? 2 : 0), u64{1} << 31, drop);
  Point cell = cell_of(peak);
  if (cell.read > read) {
    cell = cell + -1;
    peak.gain -= spared_;
  }
  const i64 first = std::ssize(edits);
  if (!trace_back(comparison, cell, edits)) {
    edits.resize(first);
    return {from, 0, true};
  }
  std::reverse(edits.begin() + first, edits.end());
  return {outward(cell), peak.gain, peak.has_dropped || read < bases || read == read_room};
}

}  // namespace tseed
