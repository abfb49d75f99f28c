#pragma once

#include "core/index/run_table.hpp"
#include "core/search/turn_queues.hpp"

namespace tseed {

/// The searches that are stepping, side by side in an array of their own.
///
/// A step is a long chain of dependent instructions, and the processor overlaps those of several searches only while it
/// guesses every branch. So the main loop has none. It takes the usual step, within one block and with more to come,
/// and sets aside the few searches for which that was wrong.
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

  /// `bases` ends with those to step by.
  void add(u32 lane, Interval rows, u64 bases, i64 steps) {
    searches_[side_][size_++] = {rows, (bases & (~u64{0} << (64 - 2 * steps))) | (kNoBases >> (2 * steps)), lane};
  }

  // A turn is these three calls, with other work between them while their prefetches arrive.

  void prefetch_directory(const RunTable& table) const {
    const RunTable runs = table;
    for (const Search& search : std::span(searches_[side_]).first(size_)) runs.prefetch_directory(search.rows.begin);
  }

  void prefetch_blocks(const RunTable& table) {
    // A copy, which the stores cannot be taken to change.
    const RunTable runs = table;
    const Search* searches = searches_[side_].data();
    const u32 size = ready_ = size_;
    for (u32 i = 0; i < size; ++i) runs.prefetch_block(tops_[i] = runs.guess(searches[i].rows.begin), FetchNow{});
  }

  /// Takes a step in each search whose block was prefetched, and returns how many that is. Calls stopped(search) for
  /// those that have taken all their steps, or that have some left because the next would leave too few rows. That may
  /// call add().
  template <bool kKeepsToehold, class Stopped>
  u32 step(const RunTable& table, u64 min_count, Stopped stopped) {
    const RunTable runs = table;
    const u32 size = ready_;
    const Search* from = searches_[side_].data();
    Search* const first = searches_[side_ ^= 1].data();

    Search* to = first;
    u16* aside = aside_.data();
    for (u32 i = 0; i < size; ++i) {
      const Search& search = from[i];
      const RunTable::Spot& top = tops_[i];
      const Interval rows = runs.step_in_block(search.rows, top, search.bases >> 62);
      const u64 is_usual =
          u64{RunTable::lies_in_block(search.rows, top)} & u64{rows.size() >= min_count} & u64{search.bases << 3 != 0};
      write_step<kKeepsToehold>(search, top, rows, *to);
      *aside = i;
      to += is_usual;
      aside += 1 - is_usual;
    }

    const std::span<const u16> others(aside_.data(), aside);
    for (const u32 i : others) {
      prefetch(tops_[i].block + 1);
      prefetch((ends_[i] = runs.guess(from[i].rows.end)).block);
    }
    Search* done = done_.data();
    for (const u32 i : others) {
      const RunTable::Spot top = runs.settle(tops_[i]);
      const u64 base = from[i].bases >> 62;
      const Interval rows{runs.image_of_next(top, base), runs.image_of_next(runs.settle(ends_[i]), base)};
      if (rows.size() < min_count) {
        *done++ = from[i];
      } else {
        write_step<kKeepsToehold>(from[i], top, rows, from[i].bases << 3 != 0 ? *to++ : *done++);
      }
    }
    size_ = std::copy(from + size, from + size_, to) - first;
    std::for_each(done_.data(), done, stopped);
    return size;
  }

 private:
  static constexpr u64 kNoBases = u64{1} << 63;
  static constexpr u32 kLaneBits = 10;
  static constexpr u32 kRowShift = kLaneBits + 6;
  static_assert(TurnQueues::kLanes <= 1 << kLaneBits && kRowShift + kMostPositionBits <= 64);

  template <bool kKeepsToehold>
  static void write_step(const Search& search, const RunTable::Spot& top, Interval rows, Search& next) {
    u64 notes = search.notes;
    if constexpr (kKeepsToehold) {
      const u64 loss = (search.rows.begin << kRowShift) | (u64(63 - std::countr_zero(search.bases)) << kLaneBits);
      // By arithmetic, since a compiler may turn a choice back into a branch.
      notes ^= (notes ^ loss) & ((u64{RunTable::has_letter(top, search.bases >> 62)} - 1) << kLaneBits);
    }
    next.bases = search.bases << 2;
    next.notes = notes;
    next.rows.begin = rows.begin;
    next.rows.end = rows.end;
  }

  /// One spare, for the copy that is not kept.
  template <class T>
  using ForLanes = std::array<T, TurnQueues::kLanes + 1>;

  u32 size_ = 0;
  u32 ready_ = 0;
  /// A turn reads one side and writes the other.
  u32 side_ = 0;
  std::array<ForLanes<Search>, 2> searches_;
  ForLanes<Search> done_;
  ForLanes<RunTable::Spot> tops_;
  ForLanes<RunTable::Spot> ends_;
  ForLanes<u16> aside_;
};

}  // namespace tseed
