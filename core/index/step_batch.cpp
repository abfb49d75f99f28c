#include "core/index/step_batch.hpp"

#include "core/index/rank_vectors.hpp"

namespace tseed {
namespace {

constexpr u32 kPerVector = StepBatch::kPerVector;

RunTable::Spot spot_of(const StepBatch::Guesses& guesses, u32 i) {
  return {guesses.blocks[i], static_cast<u32>(guesses.places[i] >> 16), static_cast<u16>(guesses.places[i])};
}

void note_top(StepBatch& batch, u32 i, RunTable::Spot top) {
  const u32 is_kept = RunTable::has_letter(top, batch.bases[i] >> StepBatch::kBaseShift) ? 1 : 0;
  u8& bits = batch.kept_tops[i / kPerVector];
  bits = (bits & ~(1U << (i % kPerVector))) | (is_kept << (i % kPerVector));
}

TSEED_HOT_LOOP void aim_plainly(StepBatch& batch) {
  // A copy, which the stores cannot be taken to change.
  const RunTable runs = batch.runs;
  for (u32 i = 0, count = batch.count; i < count; ++i) {
    const RunTable::Spot top = runs.guess(batch.begins[i]);
    runs.prefetch_block(top, FetchNow{});
    batch.for_begins.blocks[i] = top.block;
    batch.for_begins.places[i] = (u64{top.span} << 16) | top.offset;
  }
}

/// A step is a long chain of dependent instructions, and the processor overlaps several only while it guesses every
/// branch. So the main loop has none. It takes the usual step, within one block, and sets aside those that were not.
TSEED_HOT_LOOP void step_plainly(StepBatch& batch, bool finds_tops) {
  const RunTable runs = batch.runs;
  std::array<u16, StepBatch::kMost + 1> aside;
  u32 others = 0;
  for (u32 i = 0, count = batch.count; i < count; ++i) {
    const Interval rows{batch.begins[i], batch.ends[i]};
    const RunTable::Spot top = spot_of(batch.for_begins, i);
    const Interval next = runs.step_in_block(rows, top, batch.bases[i] >> StepBatch::kBaseShift);
    batch.next_begins[i] = next.begin;
    batch.next_ends[i] = next.end;
    if (finds_tops) note_top(batch, i, top);
    aside[others] = i;
    others += RunTable::lies_in_block(rows, top) ? 0 : 1;
  }
  std::array<RunTable::Spot, StepBatch::kMost> ends;
  for (const u32 i : std::span(aside).first(others)) {
    prefetch(batch.for_begins.blocks[i] + 1);
    prefetch((ends[i] = runs.guess(batch.ends[i])).block);
  }
  for (const u32 i : std::span(aside).first(others)) {
    const RunTable::Spot top = runs.settle(spot_of(batch.for_begins, i));
    const u64 base = batch.bases[i] >> StepBatch::kBaseShift;
    batch.next_begins[i] = runs.image_of_next(top, base);
    batch.next_ends[i] = runs.image_of_next(runs.settle(ends[i]), base);
    if (finds_tops) note_top(batch, i, top);
  }
}

#ifdef TSEED_AVX512

TSEED_AVX512 inline void find_entries(const RunTable::Layout& layout, Eight rows, Eight bases, u32 i,
                                      StepBatch::Guesses& guesses) {
  const Eight places = places_of(rows);
  store(&guesses.places[i], places);
  store(&guesses.blocks[i], entry_addresses(layout, places));
  store(&guesses.span_ranks[i], span_rank_addresses(layout, places, bases));
}

TSEED_AVX512 inline Guess read_entries(const RunTable::Layout& layout, u32 i, StepBatch::Guesses& guesses) {
  const Guess guess = guess_blocks(layout, load(&guesses.places[i]), &guesses.blocks[i]);
  store(&guesses.blocks[i], guess.blocks);
#pragma GCC unroll 8
  for (u64& rank : std::span<u64, kPerVector>(&guesses.span_ranks[i], kPerVector)) {
    std::memcpy(&rank, std::bit_cast<const u8*>(rank), sizeof rank);
  }
  return guess;
}

TSEED_AVX512 void aim_by_vectors(StepBatch& batch) {
  const RunTable::Layout layout = batch.runs.layout();
  const u32 count = batch.count;
  for (u32 i = 0; i < count; i += kPerVector) {
    const __mmask8 lanes = first_lanes(count - i);
    const Eight bases = load(&batch.bases[i]) >> StepBatch::kBaseShift;
    find_entries(layout, Eight(_mm512_maskz_load_epi64(lanes, &batch.begins[i])), bases, i, batch.for_begins);
    find_entries(layout, Eight(_mm512_maskz_load_epi64(lanes, &batch.ends[i])), bases, i, batch.for_ends);
  }
  std::for_each_n(batch.for_begins.blocks.begin(), count, FetchNow{});
  std::array<const void*, 4 * StepBatch::kMost + kPerVector> lines;
  const void** next = lines.data();
  for (u32 i = 0; i < count; i += kPerVector) {
    const Guess top = read_entries(layout, i, batch.for_begins);
    const Guess end = read_entries(layout, i, batch.for_ends);
    const __mmask8 differs = _mm512_cmpneq_epi64_mask(__m512i(top.blocks), __m512i(end.blocks));
    next += store_chosen(next, 0xFF, top.blocks);
    next += store_chosen(next, differs & top.may_be_short, top.blocks + sizeof(RunBlock));
    next += store_chosen(next, differs, end.blocks);
    next += store_chosen(next, end.may_be_short, end.blocks + sizeof(RunBlock));
  }
  std::for_each(lines.data(), next, FetchNow{});
}

/// Moves each short guess on by a block, and returns which those are.
TSEED_AVX512 inline __mmask8 correct(StepBatch::Guesses& guesses, u32 i) {
  const Eight last_words = load_pair_of_each(&guesses.blocks[i], sizeof(RunBlock) - 2 * sizeof(u64)).words[1];
  const __mmask8 is_short = lie_past(load(&guesses.places[i]), last_words);
  const auto blocks = __m512i(load(&guesses.blocks[i]));
  store(&guesses.blocks[i],
        Eight(_mm512_mask_add_epi64(blocks, is_short, blocks, _mm512_set1_epi64(sizeof(RunBlock)))));
  return is_short;
}

template <bool kFindsTops>
TSEED_AVX512 void find_images(StepBatch& batch, StepBatch::Guesses& guesses, StepBatch::Column<u64>& images) {
  const u32 count = batch.count;
  const u64 rank_mask = batch.runs.layout().rank_mask;
  // A bit for each row: first whether its guess was moved, and then whether it is still wrong.
  std::array<u8, StepBatch::kMost / kPerVector> doubts{};
  for (u32 i = 0; i < count; i += kPerVector) doubts[i / kPerVector] = correct(guesses, i);
  for (u32 i = 0; i < count; i += kPerVector) {
    const Ranks found = rank_in_blocks<kFindsTops>(&guesses.blocks[i], load(&guesses.places[i]),
                                                   load(&batch.bases[i]) >> StepBatch::kBaseShift);
    store(&images[i], (load(&guesses.span_ranks[i]) & rank_mask) + found.ranks);
    if (kFindsTops) batch.kept_tops[i / kPerVector] = found.has_letter;
    doubts[i / kPerVector] &= (found.lies_outside | found.starts_span) & first_lanes(count - i);
  }
  for (u32 first = 0; first < count; first += 64) {
    u64 wrong = 0;
    std::memcpy(&wrong, &doubts[first / kPerVector], sizeof wrong);
    for (; wrong != 0; wrong &= wrong - 1) {
      const u32 i = first + std::countr_zero(wrong);
      --guesses.blocks[i];
      const RunTable::Spot spot = batch.runs.settle(spot_of(guesses, i));
      images[i] = batch.runs.image_of_next(spot, batch.bases[i] >> StepBatch::kBaseShift);
      if (kFindsTops) note_top(batch, i, spot);
    }
  }
}

TSEED_AVX512 void step_by_vectors(StepBatch& batch, bool finds_tops) {
  (finds_tops ? find_images<true> : find_images<false>)(batch, batch.for_begins, batch.next_begins);
  find_images<false>(batch, batch.for_ends, batch.next_ends);
}

#endif

}  // namespace

void StepBatch::aim(u32 size) {
  count = size;
#ifdef TSEED_AVX512
  if (kernels == Kernels::kAvx512) return aim_by_vectors(*this);
#endif
  aim_plainly(*this);
}

void StepBatch::step(bool finds_tops) {
#ifdef TSEED_AVX512
  if (kernels == Kernels::kAvx512) return step_by_vectors(*this, finds_tops);
#endif
  step_plainly(*this, finds_tops);
}

}  // namespace tseed
