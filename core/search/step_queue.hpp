#pragma once

#include "core/index/step_batch.hpp"
#include "core/search/turn_queues.hpp"

namespace tseed {

/// The searches that are stepping, side by side in columns of their own. Each stays for up to kMostSteps turns, which
/// cost it no branch.
class StepQueue {
 public:
  static constexpr i64 kMostSteps = kBasesPerWord - 1;

  struct Search {
    Interval rows;
    /// The bases to step by, the next in the highest bits, and then a 1.
    u64 bases;
    /// From the lowest bit: the lane (10), twice the steps that were left when the top row was last lost, or 0 (6),
    /// and that row.
    u64 notes;

    [[nodiscard]] u32 lane() const { return notes & low_mask(kLaneBits); }
    [[nodiscard]] i64 steps_left() const { return (63 - std::countr_zero(bases)) / 2; }
    [[nodiscard]] i64 steps_left_at_loss() const { return static_cast<i64>((notes >> kLaneBits) & 63) / 2; }
    [[nodiscard]] u64 lost_top() const { return notes >> kRowShift; }
  };

  explicit StepQueue(const RunTable& runs, Kernels kernels = chosen_kernels()) : batch_(runs, kernels) {}

  [[nodiscard]] u32 size() const { return size_; }

  /// `bases` ends with those to step by.
  void add(u32 lane, Interval rows, u64 bases, i64 steps) {
    batch_.runs.prefetch_directory(rows.begin);
    put(size_++, {rows, (bases & (~u64{0} << (64 - 2 * steps))) | (kNoBases >> (2 * steps)), lane});
  }

  // A turn is these two calls, with other work between them while the memory comes.

  void aim() { batch_.aim(size_); }
  /// Much of a long burst of prefetches never arrives, and asking for a line that has come costs little.
  void fetch_again() const { batch_.lines.fetch(); }

  /// Takes a step in each search that was there at aim(), and returns how many that is. Calls stopped(search) for
  /// those that have taken all their steps, or that have some left because the next would leave too few rows. That may
  /// call add().
  template <class Stopped>
  u32 step(u64 min_count, bool keeps_toehold, Stopped stopped) {
    for (u32 i = 0, count = advance(min_count, keeps_toehold); i < count; ++i) {
      stopped(Search{{done_.begins[i], done_.ends[i]}, done_.bases[i], done_.notes[i]});
    }
    return batch_.count;
  }

 private:
  static constexpr u64 kNoBases = u64{1} << 63;
  static constexpr u32 kLaneBits = 10;
  static constexpr u32 kRowShift = kLaneBits + 6;
  static_assert(StepBatch::kMost <= 1 << kLaneBits && kRowShift + kMostPositionBits <= 64);
  static_assert(TurnQueues::kLanes <= StepBatch::kMost);

  using Column = StepBatch::Column<u64>;
  struct Tally {
    u32 going_on = 0;
    u32 done = 0;
  };

  void put(u32 i, const Search& search) {
    batch_.begins[i] = search.rows.begin;
    batch_.ends[i] = search.rows.end;
    batch_.bases[i] = search.bases;
    notes_[i] = search.notes;
  }

  /// Steps, moves the searches that stop to done_, and returns how many they are.
  u32 advance(u64 min_count, bool keeps_toehold);
  Tally sort_out(u64 min_count, bool keeps_toehold);
  Tally sort_out_plainly(u64 min_count, bool keeps_toehold);
  Tally sort_out_by_avx2(u64 min_count, bool keeps_toehold);
  Tally sort_out_by_avx512(u64 min_count, bool keeps_toehold);

  u32 size_ = 0;
  StepBatch batch_;
  Column notes_;
  struct {
    Column begins;
    Column ends;
    Column bases;
    Column notes;
  } done_;
};

}  // namespace tseed
