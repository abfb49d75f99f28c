#include "core/index/step_batch.hpp"
#include "core/support/avx2.hpp"

#ifdef TSEED_AVX2

// RunTable::guess() and RunBlock::rank() for four rows at once. Gathers are slow on the processors that have only AVX2,
// so addresses pass through memory, and each load fills half a vector. That makes a block dear to load, so one load
// serves both ends of an interval where it can.

namespace tseed::avx2 {
namespace {

using Column = StepBatch::Column<u64>;

/// Sixteen bytes from each of four addresses: the first and third in `even`, and the others in `odd`.
struct Quarters {
  __m256i even;
  __m256i odd;

  [[nodiscard]] TSEED_AVX2 Four first_words() const { return Four(_mm256_unpacklo_epi64(even, odd)); }
  [[nodiscard]] TSEED_AVX2 Four second_words() const { return Four(_mm256_unpackhi_epi64(even, odd)); }
};

TSEED_AVX2 inline Quarters load_quarters(const RunBlock* const* addresses, u32 quarter) {
  const auto at = [&](u32 i) { return reinterpret_cast<const __m128i*>(addresses[i]) + quarter; };
  return {_mm256_loadu2_m128i(at(2), at(0)), _mm256_loadu2_m128i(at(3), at(1))};
}

/// Fills each half of a vector with 16-bit numbers, made of the bytes `low` and `high` of that half.
TSEED_AVX2 inline __m256i spread(Four words, u32 low, u32 high) {
  return _mm256_shuffle_epi8(__m256i(words), _mm256_set1_epi16(static_cast<short>(low | (high << 8))));
}

TSEED_AVX2 inline void find_entries(const RunTable::Layout& layout, Four rows, Four bases, u32 i,
                                    StepBatch::Guesses& guesses) {
  Four places;
  RunTable::find_places(rows, places);
  store(&guesses.places[i], places);
  store(&guesses.blocks[i],
        (places >> (layout.cell_bits + 6)) * sizeof(RunTable::DirectoryEntry) + std::bit_cast<u64>(layout.directory));
  store(&guesses.span_ranks[i], times_half(places >> 16, kBaseCount * layout.rank_bytes) +
                                    times_half(bases, layout.rank_bytes) + std::bit_cast<u64>(layout.span_ranks));
}

struct Guess {
  Four blocks;
  /// The next block starts within the row's cell, or may.
  u32 may_be_short;
};

TSEED_AVX2 inline Guess read_entries(const RunTable::Layout& layout, u32 i, StepBatch::Guesses& guesses) {
  const Quarters entries = load_quarters(&guesses.blocks[i], 0);
  const Four cells_after = ~(load_four(&guesses.places[i]) >> layout.cell_bits) & 63;
  const Four numbers = entries.first_words() + count_ones(entries.second_words() << cells_after);
  const Four blocks = numbers * sizeof(RunBlock) + std::bit_cast<u64>(layout.blocks);
  store(&guesses.blocks[i], blocks);
  return {blocks, top_bits(((entries.second_words() >> 1) | (u64{1} << 63)) << cells_after)};
}

/// Some rows, each with a base as in StepBatch::bases.
struct Rows {
  const Column& rows;
  const Column& bases;
  u32 count;
};

TSEED_AVX2 void guess_blocks(const RunTable::Layout layout, const Rows some, StepBatch::Guesses& guesses,
                             StepBatch::Lines& lines) {
  for (u32 i = 0; i < some.count; i += kLanes) {
    find_entries(layout, load_four(&some.rows[i]) & first_lanes(some.count - i),
                 load_four(&some.bases[i]) >> StepBatch::kBaseShift, i, guesses);
  }
  for (u32 i = 0; i < some.count; ++i) {
    prefetch(guesses.blocks[i]);
    prefetch(std::bit_cast<const u8*>(guesses.span_ranks[i]));
  }
  const void** next = lines.addresses.data();
  for (u32 i = 0; i < some.count; i += kLanes) {
    const Guess guess = read_entries(layout, i, guesses);
    store(next, guess.blocks);
    next += kLanes;
    next += store_chosen(next, guess.may_be_short, guess.blocks + sizeof(RunBlock));
  }
  lines.count = next - lines.addresses.data();
  lines.fetch();
}

TSEED_AVX2 inline Four last_bounds_of(const StepBatch::Guesses& guesses, u32 i) {
  return load_quarters(&guesses.blocks[i], 3).second_words() >> 48;
}

/// For each vector of rows, a bit for each guess that was moved.
using Moves = std::array<u8, StepBatch::kMost / kLanes>;

/// Moves each short guess on by a block, and replaces the addresses of the spans' ranks by what they hold.
TSEED_AVX2 inline void correct(u32 count, StepBatch::Guesses& guesses, Moves& moves) {
  for (u32 i = 0; i < count; i += kLanes) {
    const Four is_short = ~is_greater(last_bounds_of(guesses, i), load_four(&guesses.places[i]) & 0xFFFF);
    store(&guesses.blocks[i], load_four(&guesses.blocks[i]) + (is_short & sizeof(RunBlock)));
    moves[i / kLanes] = top_bits(is_short);
#pragma GCC unroll 4
    for (u64& rank : std::span<u64, kLanes>(&guesses.span_ranks[i], kLanes))
      std::memcpy(&rank, std::bit_cast<const u8*>(rank), sizeof rank);
  }
}

struct Ranks {
  Four ranks;
  /// Of the rows that lie `sizes` further on, if they are in the same block.
  Four later_ranks;
  u32 has_letter;
  /// The row lies outside the block's bounds, or the block starts a span. After a move, the guess is then wrong.
  u32 is_doubtful;
};

/// Sums over the eight bounds in each quarter of two blocks.
struct Sums {
  __m256i ranks{};
  __m256i later_ranks{};
  /// The bounds that the row has passed.
  __m256i passed{};

  /// `signs` has a byte with a bit for each bound that counts once, and one for each that counts minus once.
  TSEED_AVX2 void add(__m256i bounds, __m256i offsets, __m256i later_offsets, __m256i signs) {
    const __m256i own_bits =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(1, 1, 2, 2, 4, 4, 8, 8, 16, 16, 32, 32, 64, 64, -128, -128));
    const __m256i reached = _mm256_min_epu16(bounds, offsets);
    const __m256i counts = _mm256_maddubs_epi16(signs & own_bits, _mm256_set1_epi16(static_cast<short>(0xFF01)));
    ranks = _mm256_add_epi16(ranks, _mm256_sign_epi16(reached, counts));
    later_ranks = _mm256_add_epi16(later_ranks, _mm256_sign_epi16(_mm256_min_epu16(bounds, later_offsets), counts));
    passed = _mm256_sub_epi16(passed, _mm256_cmpeq_epi16(reached, bounds));
  }
};

TSEED_AVX2 inline __m256i add_halves(const Quarters& sums) {
  return _mm256_add_epi16(__m256i(sums.first_words()), __m256i(sums.second_words()));
}

/// The sum of each block's eight numbers, in the low 16 bits of its lane.
TSEED_AVX2 inline Four add_up(const Quarters& sums) {
  const __m256i halves = add_halves(sums);
  const auto pairs = Four(_mm256_add_epi16(halves, __m256i(Four(halves) >> 32)));
  return pairs + (pairs >> 16);
}

/// Since it is inlined, what the caller leaves unused costs nothing.
[[gnu::always_inline]] TSEED_AVX2 inline Ranks rank_in_blocks(const RunBlock* const* blocks, Four places, Four sizes,
                                                              Four bases) {
  // A block's first quarter has its ranks, and its letters with its first bound.
  const Quarters heads = load_quarters(blocks, 0);
  const Four letters = heads.second_words();
  const Four runs =
      (letters ^ ((bases & 1) - 1)) & ((letters >> RunBlock::kRuns) ^ ((bases >> 1) - 1)) & RunBlock::kAllRuns;
  const Four signs = (runs & ~(runs >> 1)) | ((~runs & (runs >> 1)) << 32);
  Sums even;
  Sums odd;
  Quarters bounds{};
#pragma GCC unroll 3
  for (u32 byte = 0; byte < 3; ++byte) {
    bounds = load_quarters(blocks, 1 + byte);
    even.add(bounds.even, spread(places, 0, 1), spread(places + sizes, 0, 1), spread(signs, byte, byte + 4));
    odd.add(bounds.odd, spread(places, 8, 9), spread(places + sizes, 8, 9), spread(signs, byte + 8, byte + 12));
  }
  const Four before = heads.first_words() >> (bases * 16);
  const Four offsets = places & 0xFFFF;
  const Four first_bounds = letters >> 48;
  const Four is_inside = is_greater(bounds.second_words() >> 48, offsets);
  return {(before + add_up({even.ranks, odd.ranks})) & 0xFFFF,
          (before + add_up({even.later_ranks, odd.later_ranks})) & 0xFFFF,
          top_bits(runs << (63 - add_bytes(add_halves({even.passed, odd.passed})))),
          top_bits(~is_inside | (offsets - first_bounds) | (first_bounds - 1))};
}

/// The ends that lie past the block of their interval's top. They take a pass of their own.
struct FarEnds {
  Column rows;
  Column bases;
  Column numbers;
  u32 count = 0;
};

TSEED_AVX2 inline void find_far_ends(const StepBatch& batch, FarEnds& far) {
  u32 found = 0;
  for (u32 i = 0, count = batch.count; i < count; i += kLanes) {
    const Four ends = load_four(&batch.ends[i]);
    const Four offsets = (load_four(&batch.for_begins.places[i]) & 0xFFFF) + ends - load_four(&batch.begins[i]);
    const u32 is_far = top_bits(is_greater(offsets, last_bounds_of(batch.for_begins, i)) & first_lanes(count - i));
    store_chosen(&far.rows[found], is_far, ends);
    store_chosen(&far.bases[found], is_far, load_four(&batch.bases[i]));
    found += store_chosen(&far.numbers[found], is_far, Four{0, 1, 2, 3} + i);
  }
  far.count = found;
}

/// For the next step, while there is other work to do. A row's span is nearly its top bits.
TSEED_AVX2 inline void prefetch_entries(const RunTable::Layout& layout, Four rows) {
  const Four entries = (rows + (rows >> 16)) >> (layout.cell_bits + 6);
#pragma GCC unroll 4
  for (u32 lane = 0; lane < kLanes; ++lane) prefetch(layout.directory + entries[lane]);
}

template <bool kFindsTops>
TSEED_AVX2 void step_in_blocks(StepBatch& batch, const Moves& moves, StepBatch::Bits& wrong) {
  const u32 count = batch.count;
  constexpr u64 kEntriesThatStayNear = 1 << 14;
  const RunTable::Layout layout = batch.runs.layout();
  const u64 rank_mask = layout.rank_mask;
  const bool is_directory_far = batch.runs.row_count() >> (layout.cell_bits + 6) > kEntriesThatStayNear;
  const StepBatch::Guesses& guesses = batch.for_begins;
  for (u32 first = 0; first < count; first += 64) {
    u64 wrong_bits = 0;
    u64 kept_bits = 0;
    const u32 size = std::min(count - first, 64U);
    for (u32 i = first; i < first + size; i += kLanes) {
      const Ranks found = rank_in_blocks(&guesses.blocks[i], load_four(&guesses.places[i]),
                                         load_four(&batch.ends[i]) - load_four(&batch.begins[i]),
                                         load_four(&batch.bases[i]) >> StepBatch::kBaseShift);
      const Four span_ranks = load_four(&guesses.span_ranks[i]) & rank_mask;
      store(&batch.next_begins[i], span_ranks + found.ranks);
      store(&batch.next_ends[i], span_ranks + found.later_ranks);
      if (is_directory_far) prefetch_entries(layout, span_ranks + found.ranks);
      kept_bits |= u64{found.has_letter} << (i % 64);
      wrong_bits |= u64{found.is_doubtful & moves[i / kLanes]} << (i % 64);
    }
    wrong_bits &= ~u64{0} >> (64 - size);
    std::memcpy(&wrong[first / 8], &wrong_bits, sizeof wrong_bits);
    if (kFindsTops) std::memcpy(&batch.kept_tops[first / 8], &kept_bits, sizeof kept_bits);
  }
}

TSEED_AVX2 void step_far_ends(StepBatch& batch, const FarEnds& far, StepBatch::Bits& wrong) {
  const u64 rank_mask = batch.runs.layout().rank_mask;
  StepBatch::Guesses& guesses = batch.for_ends;
  Moves moves;
  correct(far.count, guesses, moves);
  Column images;
  for (u32 i = 0; i < far.count; i += kLanes) {
    const Ranks found = rank_in_blocks(&guesses.blocks[i], load_four(&guesses.places[i]), Four{},
                                       load_four(&far.bases[i]) >> StepBatch::kBaseShift);
    store(&images[i], (load_four(&guesses.span_ranks[i]) & rank_mask) + found.ranks);
    moves[i / kLanes] &= found.is_doubtful;
  }
  for (u32 i = 0; i < far.count; ++i) {
    const u64 number = far.numbers[i];
    batch.next_ends[number] = images[i];
    if (((moves[i / kLanes] >> (i % kLanes)) & 1) != 0) [[unlikely]]
      wrong[number / 8] |= 1 << (number % 8);
  }
}

TSEED_AVX2 void step(StepBatch& batch, bool finds_tops) {
  batch.lines.fetch();
  Moves moves;
  correct(batch.count, batch.for_begins, moves);
  FarEnds far;
  find_far_ends(batch, far);
  guess_blocks(batch.runs.layout(), {far.rows, far.bases, far.count}, batch.for_ends, batch.lines);
  StepBatch::Bits wrong{};
  (finds_tops ? step_in_blocks<true> : step_in_blocks<false>)(batch, moves, wrong);
  step_far_ends(batch, far, wrong);
  batch.step_again(wrong, finds_tops);
}

}  // namespace
}  // namespace tseed::avx2

namespace tseed {

void StepBatch::aim_by_avx2() { avx2::guess_blocks(runs.layout(), {begins, bases, count}, for_begins, lines); }

void StepBatch::step_by_avx2(bool finds_tops) { avx2::step(*this, finds_tops); }

}  // namespace tseed

#endif
