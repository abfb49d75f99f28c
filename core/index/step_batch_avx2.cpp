#include "core/index/step_batch.hpp"
#include "core/support/avx2.hpp"

#ifdef TSEED_AVX2

// RunTable::guess() and RunBlock::rank() for four rows at once. Gathers are slow on the processors that have only AVX2,
// so addresses pass through memory, and each load fills half a vector.

namespace tseed::avx2 {
namespace {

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

TSEED_AVX2 void aim(StepBatch& batch) {
  const RunTable::Layout layout = batch.runs.layout();
  const u32 count = batch.count;
  for (u32 i = 0; i < count; i += kLanes) {
    const Four lanes = first_lanes(count - i);
    const Four bases = load_four(&batch.bases[i]) >> StepBatch::kBaseShift;
    find_entries(layout, load_four(&batch.begins[i]) & lanes, bases, i, batch.for_begins);
    find_entries(layout, load_four(&batch.ends[i]) & lanes, bases, i, batch.for_ends);
  }
  std::for_each_n(batch.for_begins.blocks.begin(), count, FetchNow{});
  for (u32 i = 0; i < count; ++i) prefetch(std::bit_cast<const u8*>(batch.for_begins.span_ranks[i]));
  std::array<const void*, 4 * StepBatch::kMost + kLanes> lines;
  const void** next = lines.data();
  for (u32 i = 0; i < count; i += kLanes) {
    const Guess top = read_entries(layout, i, batch.for_begins);
    const Guess end = read_entries(layout, i, batch.for_ends);
    const u32 differs = top_bits(top.blocks - end.blocks);
    store(next, top.blocks);
    next += kLanes;
    next += store_chosen(next, differs & top.may_be_short, top.blocks + sizeof(RunBlock));
    next += store_chosen(next, differs, end.blocks);
    next += store_chosen(next, end.may_be_short, end.blocks + sizeof(RunBlock));
  }
#pragma GCC unroll 4
  for (const void* line : std::span(lines.data(), next)) prefetch(line);
}

/// Moves each short guess on by a block, and returns which those are.
TSEED_AVX2 inline u32 correct(StepBatch::Guesses& guesses, u32 i) {
  const Four last_bounds = load_quarters(&guesses.blocks[i], 3).second_words() >> 48;
  const Four is_short = ~is_greater(last_bounds, load_four(&guesses.places[i]) & 0xFFFF);
  store(&guesses.blocks[i], load_four(&guesses.blocks[i]) + (is_short & sizeof(RunBlock)));
  return top_bits(is_short);
}

struct Ranks {
  Four ranks;
  u32 has_letter;
  /// The row lies outside the block's bounds, or the block starts a span. After a move, the guess is then wrong.
  u32 is_doubtful;
};

/// Sums over the eight bounds in each quarter of two blocks.
struct Sums {
  __m256i ranks{};
  /// The bounds that the row has passed.
  __m256i passed{};

  /// `signs` has a byte with a bit for each bound that counts once, and one for each that counts minus once.
  TSEED_AVX2 void add(__m256i bounds, __m256i offsets, __m256i signs) {
    const __m256i own_bits =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(1, 1, 2, 2, 4, 4, 8, 8, 16, 16, 32, 32, 64, 64, -128, -128));
    const __m256i reached = _mm256_min_epu16(bounds, offsets);
    const __m256i counts = _mm256_maddubs_epi16(signs & own_bits, _mm256_set1_epi16(static_cast<short>(0xFF01)));
    ranks = _mm256_add_epi16(ranks, _mm256_sign_epi16(reached, counts));
    passed = _mm256_sub_epi16(passed, _mm256_cmpeq_epi16(reached, bounds));
  }
};

TSEED_AVX2 inline __m256i add_halves(const Quarters& sums) {
  return _mm256_add_epi16(__m256i(sums.first_words()), __m256i(sums.second_words()));
}

[[gnu::always_inline]] TSEED_AVX2 inline Ranks rank_in_blocks(const RunBlock* const* blocks, Four places, Four bases) {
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
    even.add(bounds.even, spread(places, 0, 1), spread(signs, byte, byte + 4));
    odd.add(bounds.odd, spread(places, 8, 9), spread(signs, byte + 8, byte + 12));
  }
  __m256i sums = add_halves({even.ranks, odd.ranks});
  sums = _mm256_add_epi16(sums, __m256i(Four(sums) >> 32));
  const Four ranks = Four(sums) + (Four(sums) >> 16) + (heads.first_words() >> (bases * 16));
  const Four offsets = places & 0xFFFF;
  const Four first_bounds = letters >> 48;
  const Four is_inside = is_greater(bounds.second_words() >> 48, offsets);
  return {ranks & 0xFFFF, top_bits(runs << (63 - add_bytes(add_halves({even.passed, odd.passed})))),
          top_bits(~is_inside | (offsets - first_bounds) | (first_bounds - 1))};
}

template <bool kFindsTops>
TSEED_AVX2 void find_images(StepBatch& batch, StepBatch::Guesses& guesses, StepBatch::Column<u64>& images) {
  const u32 count = batch.count;
  const u64 rank_mask = batch.runs.layout().rank_mask;
  std::array<u8, StepBatch::kMost / kLanes> moved;
  for (u32 i = 0; i < count; i += kLanes) {
    moved[i / kLanes] = correct(guesses, i);
#pragma GCC unroll 4
    for (u64& rank : std::span<u64, kLanes>(&guesses.span_ranks[i], kLanes))
      std::memcpy(&rank, std::bit_cast<const u8*>(rank), sizeof rank);
  }
  StepBatch::Bits wrong{};
  for (u32 first = 0; first < count; first += 64) {
    u64 wrong_bits = 0;
    u64 kept_bits = 0;
    const u32 size = std::min(count - first, 64U);
    for (u32 i = first; i < first + size; i += kLanes) {
      const Ranks found = rank_in_blocks(&guesses.blocks[i], load_four(&guesses.places[i]),
                                         load_four(&batch.bases[i]) >> StepBatch::kBaseShift);
      store(&images[i], (load_four(&guesses.span_ranks[i]) & rank_mask) + found.ranks);
      kept_bits |= u64{found.has_letter} << (i % 64);
      wrong_bits |= u64{found.is_doubtful & moved[i / kLanes]} << (i % 64);
    }
    wrong_bits &= ~u64{0} >> (64 - size);
    std::memcpy(&wrong[first / 8], &wrong_bits, sizeof wrong_bits);
    if (kFindsTops) std::memcpy(&batch.kept_tops[first / 8], &kept_bits, sizeof kept_bits);
  }
  batch.mend_ranks(wrong, guesses, images, kFindsTops);
}

}  // namespace
}  // namespace tseed::avx2

namespace tseed {

void StepBatch::aim_by_avx2() { avx2::aim(*this); }

void StepBatch::step_by_avx2(bool finds_tops) {
  (finds_tops ? avx2::find_images<true> : avx2::find_images<false>)(*this, for_begins, next_begins);
  avx2::find_images<false>(*this, for_ends, next_ends);
}

}  // namespace tseed

#endif
