#include "core/index/rank_vectors.hpp"
#include "core/index/step_batch.hpp"

#ifdef TSEED_AVX512

namespace tseed {
namespace {

constexpr u32 kPerVector = StepBatch::kPerVector;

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

TSEED_AVX512 void aim_eight_at_a_time(StepBatch& batch) {
  const RunTable::Layout layout = batch.runs.layout();
  const u32 count = batch.count;
  for (u32 i = 0; i < count; i += kPerVector) {
    const __mmask8 lanes = first_lanes(count - i);
    const Eight bases = load(&batch.bases[i]) >> StepBatch::kBaseShift;
    find_entries(layout, Eight(_mm512_maskz_load_epi64(lanes, &batch.begins[i])), bases, i, batch.for_begins);
    find_entries(layout, Eight(_mm512_maskz_load_epi64(lanes, &batch.ends[i])), bases, i, batch.for_ends);
  }
  std::for_each_n(batch.for_begins.blocks.begin(), count, FetchNow{});
  for (u32 i = 0; i < count; ++i) prefetch(std::bit_cast<const u8*>(batch.for_begins.span_ranks[i]));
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
TSEED_AVX512 void find_images(StepBatch& batch, StepBatch::Guesses& guesses, StepBatch::Column<u64>& images,
                              StepBatch::Bits& wrong) {
  const u32 count = batch.count;
  const u64 rank_mask = batch.runs.layout().rank_mask;
  StepBatch::Bits moved{};
  for (u32 i = 0; i < count; i += kPerVector) moved[i / kPerVector] = correct(guesses, i);
  for (u32 i = 0; i < count; i += kPerVector) {
    const Ranks found = rank_in_blocks<kFindsTops>(&guesses.blocks[i], load(&guesses.places[i]),
                                                   load(&batch.bases[i]) >> StepBatch::kBaseShift);
    store(&images[i], (load(&guesses.span_ranks[i]) & rank_mask) + found.ranks);
    if (kFindsTops) batch.kept_tops[i / kPerVector] = found.has_letter;
    wrong[i / kPerVector] |= moved[i / kPerVector] & (found.lies_outside | found.starts_span) & first_lanes(count - i);
  }
}

}  // namespace

void StepBatch::aim_by_avx512() { aim_eight_at_a_time(*this); }

void StepBatch::step_by_avx512(bool finds_tops) {
  Bits wrong{};
  (finds_tops ? find_images<true> : find_images<false>)(*this, for_begins, next_begins, wrong);
  find_images<false>(*this, for_ends, next_ends, wrong);
  step_again(wrong, finds_tops);
}

}  // namespace tseed

#endif
