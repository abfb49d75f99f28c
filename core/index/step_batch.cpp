#include "core/index/step_batch.hpp"

namespace tseed {
namespace {

RunTable::Spot spot_of(const StepBatch::Guesses& guesses, u32 i) {
  return {guesses.blocks[i], static_cast<u32>(guesses.places[i] >> 16), static_cast<u16>(guesses.places[i])};
}

void note_top(StepBatch& batch, u32 i, RunTable::Spot top) {
  const u32 is_kept = RunTable::has_letter(top, batch.bases[i] >> StepBatch::kBaseShift) ? 1 : 0;
  u8& bits = batch.kept_tops[i / 8];
  bits = (bits & ~(1U << (i % 8))) | (is_kept << (i % 8));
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

}  // namespace

TSEED_HOT_LOOP void StepBatch::step_again(const Bits& wrong, bool finds_tops) {
  for (u32 first = 0; first < count; first += 64) {
    u64 bits = 0;
    std::memcpy(&bits, &wrong[first / 8], sizeof bits);
    for (; bits != 0; bits &= bits - 1) {
      const u32 i = first + std::countr_zero(bits);
      const RunTable::Spot top = runs.locate(begins[i]);
      const Interval next = runs.step(rows(i), top, base(i));
      next_begins[i] = next.begin;
      next_ends[i] = next.end;
      if (finds_tops) note_top(*this, i, top);
    }
  }
}

void StepBatch::aim(u32 size) {
  count = size;
#ifdef TSEED_AVX512
  if (kernels == Kernels::kAvx512) return aim_by_avx512();
  if (kernels == Kernels::kAvx2) return aim_by_avx2();
#endif
  aim_plainly(*this);
}

void StepBatch::step(bool finds_tops) {
#ifdef TSEED_AVX512
  if (kernels == Kernels::kAvx512) return step_by_avx512(finds_tops);
  if (kernels == Kernels::kAvx2) return step_by_avx2(finds_tops);
#endif
  step_plainly(*this, finds_tops);
}

}  // namespace tseed
