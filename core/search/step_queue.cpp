#include "core/search/step_queue.hpp"

#include "core/support/avx2.hpp"
#include "core/support/avx512.hpp"

namespace tseed {

/// By arithmetic, since a compiler may turn a choice back into a branch.
TSEED_HOT_LOOP StepQueue::Tally StepQueue::sort_out_plainly(u64 min_count, bool keeps_toehold) {
  Tally tally;
  std::array<u16, StepBatch::kMost + 1> origins;
  for (u32 i = 0, count = batch_.count; i < count; ++i) {
    const Interval rows = batch_.result(i);
    const u64 bases = batch_.bases[i];
    u64 notes = notes_[i];
    done_.begins[tally.done] = batch_.begins[i];
    done_.ends[tally.done] = batch_.ends[i];
    done_.bases[tally.done] = bases;
    done_.notes[tally.done] = notes;
    origins[tally.done] = i;
    if (keeps_toehold) {
      const u64 loss = (batch_.begins[i] << kRowShift) | (u64(63 - std::countr_zero(bases)) << kLaneBits);
      notes ^= (notes ^ loss) & ((u64{batch_.keeps_top(i)} - 1) << kLaneBits);
    }
    put(tally.going_on, {rows, bases << 2, notes});
    const u32 goes_on = u32{rows.size() >= min_count} & u32{bases << 3 != 0};
    tally.going_on += goes_on;
    tally.done += 1 - goes_on;
  }
  // Those that did take their last step.
  for (u32 i = 0; i < tally.done; ++i) {
    const Interval rows = batch_.result(origins[i]);
    if (rows.size() < min_count) continue;
    if (keeps_toehold && !batch_.keeps_top(origins[i])) {
      done_.notes[i] = (done_.begins[i] << kRowShift) | (2 << kLaneBits) | (done_.notes[i] & low_mask(kLaneBits));
    }
    done_.begins[i] = rows.begin;
    done_.ends[i] = rows.end;
    done_.bases[i] = kNoBases;
  }
  return tally;
}

#ifdef TSEED_AVX512

TSEED_AVX2 StepQueue::Tally StepQueue::sort_out_by_avx2(u64 min_count, bool keeps_toehold) {
  using avx2::choose;
  using avx2::Four;
  const u32 count = batch_.count;
  const std::array going_on{&batch_.begins, &batch_.ends, &batch_.bases, &notes_};
  const std::array done{&done_.begins, &done_.ends, &done_.bases, &done_.notes};
  // Searches that were added since aim() lie where the last stores may reach.
  Four added[going_on.size()];
  for (u32 column = 0; column < going_on.size(); ++column)
    added[column] = avx2::load_four(going_on[column]->data() + count);
  const Four too_few = Four{} + (std::min(min_count, kMaxTextLength) - 1);
  Tally tally;
  for (u32 i = 0; i < count; i += avx2::kLanes) {
    const Four old_begins = avx2::load_four(&batch_.begins[i]);
    const Four old_bases = avx2::load_four(&batch_.bases[i]);
    const Four new_begins = avx2::load_four(&batch_.next_begins[i]);
    const Four new_ends = avx2::load_four(&batch_.next_ends[i]);
    const Four steps = avx2::is_greater(new_ends - new_begins, too_few);
    Four notes = avx2::load_four(&notes_[i]);
    if (keeps_toehold) {
      const Four kept_top = (Four{} + (batch_.kept_tops[i / 8] >> (i % 8))) << Four{63, 62, 61, 60};
      const Four bits_left = avx2::count_ones(old_bases ^ -old_bases);
      notes = choose(steps & ~kept_top,
                     (old_begins << kRowShift) | (bits_left << kLaneBits) | (notes & low_mask(kLaneBits)), notes);
    }
    const Four fields[] = {choose(steps, new_begins, old_begins),
                           choose(steps, new_ends, avx2::load_four(&batch_.ends[i])), old_bases << (steps & 2), notes};
    const u32 lanes = low_mask(std::min(count - i, avx2::kLanes));
    const u32 goes_on = lanes & avx2::top_bits(steps & avx2::is_greater(old_bases & (~u64{0} >> 3), Four{}));
#pragma GCC unroll 4
    for (u32 column = 0; column < going_on.size(); ++column) {
      avx2::store_chosen(going_on[column]->data() + tally.going_on, goes_on, fields[column]);
      avx2::store_chosen(done[column]->data() + tally.done, lanes & ~goes_on, fields[column]);
    }
    tally.going_on += std::popcount(goes_on);
    tally.done += std::popcount(lanes & ~goes_on);
  }
  for (u32 column = 0; column < going_on.size(); ++column) avx2::store(going_on[column]->data() + count, added[column]);
  return tally;
}

TSEED_AVX512 StepQueue::Tally StepQueue::sort_out_by_avx512(u64 min_count, bool keeps_toehold) {
  Tally tally;
  for (u32 i = 0, count = batch_.count; i < count; i += StepBatch::kPerVector) {
    const __mmask8 lanes = first_lanes(count - i);
    const Eight old_begins = load(&batch_.begins[i]);
    const Eight old_bases = load(&batch_.bases[i]);
    const Eight new_begins = load(&batch_.next_begins[i]);
    const Eight new_ends = load(&batch_.next_ends[i]);
    const __mmask8 steps = _mm512_cmpge_epu64_mask(__m512i(new_ends - new_begins), __m512i(Eight{} + min_count));
    const __m512i begins = _mm512_mask_mov_epi64(__m512i(old_begins), steps, __m512i(new_begins));
    const __m512i ends = _mm512_mask_mov_epi64(__m512i(load(&batch_.ends[i])), steps, __m512i(new_ends));
    const __m512i bases = _mm512_mask_slli_epi64(__m512i(old_bases), steps, __m512i(old_bases), 2);
    auto notes = __m512i(load(&notes_[i]));
    if (keeps_toehold) {
      const auto bits_left = Eight(_mm512_lzcnt_epi64(__m512i(old_bases & -old_bases)));
      const Eight loss = (old_begins << kRowShift) | (bits_left << kLaneBits) | (Eight(notes) & low_mask(kLaneBits));
      notes = _mm512_mask_mov_epi64(notes, steps & ~batch_.kept_tops[i / StepBatch::kPerVector], __m512i(loss));
    }
    const __mmask8 goes_on = _mm512_mask_test_epi64_mask(steps & lanes, bases, __m512i(Eight{} + ~kNoBases));
    // Searches that were added since aim() lie past these lanes.
    const __mmask8 room = first_lanes(count - tally.going_on);
    _mm512_mask_storeu_epi64(&batch_.begins[tally.going_on], room, _mm512_maskz_compress_epi64(goes_on, begins));
    _mm512_mask_storeu_epi64(&batch_.ends[tally.going_on], room, _mm512_maskz_compress_epi64(goes_on, ends));
    _mm512_mask_storeu_epi64(&batch_.bases[tally.going_on], room, _mm512_maskz_compress_epi64(goes_on, bases));
    _mm512_mask_storeu_epi64(&notes_[tally.going_on], room, _mm512_maskz_compress_epi64(goes_on, notes));
    tally.going_on += std::popcount(goes_on);
    const __mmask8 stops = lanes & ~goes_on;
    store_chosen(&done_.begins[tally.done], stops, Eight(begins));
    store_chosen(&done_.ends[tally.done], stops, Eight(ends));
    store_chosen(&done_.bases[tally.done], stops, Eight(bases));
    store_chosen(&done_.notes[tally.done], stops, Eight(notes));
    tally.done += std::popcount(stops);
  }
  return tally;
}

#endif

StepQueue::Tally StepQueue::sort_out(u64 min_count, bool keeps_toehold) {
#ifdef TSEED_AVX512
  if (batch_.kernels == Kernels::kAvx512) return sort_out_by_avx512(min_count, keeps_toehold);
  if (batch_.kernels == Kernels::kAvx2) return sort_out_by_avx2(min_count, keeps_toehold);
#endif
  return sort_out_plainly(min_count, keeps_toehold);
}

u32 StepQueue::advance(u64 min_count, bool keeps_toehold) {
  if (batch_.count == 0) return 0;
  batch_.step(keeps_toehold);
  const Tally tally = sort_out(min_count, keeps_toehold);
  // The last searches fill the gap.
  for (u32 to = tally.going_on, from = size_; to < batch_.count && from > batch_.count; ++to) {
    --from;
    put(to, {{batch_.begins[from], batch_.ends[from]}, batch_.bases[from], notes_[from]});
  }
  size_ -= tally.done;
  return tally.done;
}

}  // namespace tseed
