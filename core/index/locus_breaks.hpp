#pragma once

#include "core/index/kmer_filter.hpp"
#include "core/index/rank_index.hpp"
#include "core/index/run_table.hpp"
#include "core/index/text.hpp"

namespace tseed {

/// A break is a row that has the context of the row above it and maps to another base of R. The top row and the
/// breaks of an interval thus stand for all its loci, however many haplotypes lie between them. This is the tag array
/// of Baláž and others (2024), without the run boundaries that no match as long as a context can span.
///
/// Where the copies of a repeat interleave, breaks are nearly as many as rows. So one that follows closely on a stored
/// break is hidden. The stored one has a reach, which says how far below it phi must go to find all that it hides.
class LocusBreaks {
 public:
  /// A reach is rounded up to two leading bits, and stored as a small floating-point number.
  static constexpr u64 kReachBits = 5;
  /// The largest code stands for any more than this.
  static constexpr u64 kLongestReach = u64{1} << 15;
  static constexpr u64 code_of(u64 reach) {
    if (reach > kLongestReach) return low_mask(kReachBits);
    const u64 shift = bits_for(reach | 2) - 2;
    return 2 * shift + divide_up(reach, u64{1} << shift);
  }
  static constexpr u64 reach_of(u64 code) {
    if (code == low_mask(kReachBits)) return kMaxTextLength;
    return code < 2 ? code : (2 + code % 2) << (code / 2 - 1);
  }

  LocusBreaks() = default;
  explicit LocusBreaks(const Sections& sections)
      : rows_(sections, Section::kBreakBuckets, sections.parameters.rows()),
        entries_(sections.sized(Section::kBreakPositions, rows_.size())),
        reach_bits_(sections.parameters.reach_bits),
        repeats_(sections.records<u64>(Section::kRepeatFilter), sections.parameters.context_length) {
    require_consistent(reach_bits_ <= kReachBits, "breaks");
  }

  [[nodiscard]] i64 context_length() const { return repeats_.k(); }

  /// The number of the first stored break below a row.
  [[nodiscard]] u64 first_below(u64 row) const { return rows_.count_through(row); }
  /// The numbers of the stored breaks below the top of an interval.
  [[nodiscard]] Range within(Interval rows) const {
    return {static_cast<i64>(first_below(rows.begin)), static_cast<i64>(first_below(rows.end - 1))};
  }

  /// Of a stored break, given a row that is not far above it, or one that is not above it.
  [[nodiscard]] u64 row(u64 number, u64 above) const { return rows_.key(number, above); }
  [[nodiscard]] u64 row_over(u64 number, u64 below) const { return rows_.key_before(number, below); }

  [[nodiscard]] TextPos position(u64 number) const { return {entries_[number] >> reach_bits_}; }

  /// The rows that a stored break hides lie at most this far below it.
  [[nodiscard]] u64 reach(u64 number) const { return reach_of(entries_[number] & low_mask(reach_bits_)); }

  /// What is left of the reach of the stored break at or above a row. `next` is first_below() that row.
  [[nodiscard]] u64 reach_from(u64 row, u64 next) const {
    const u64 whole = next == 0 || reach_bits_ == 0 ? 0 : reach(next - 1);
    return whole == 0 ? 0 : whole - std::min(whole, row - row_over(next - 1, row));
  }

  /// Whether some rows surely have fewer breaks than this.
  [[nodiscard]] bool has_fewer_than(Interval rows, u64 count) const {
    const Range stored = within(rows);
    if (static_cast<u64>(stored.length()) >= count || reach_from(rows.begin, stored.begin) > 0) return false;
    for (i64 number = stored.begin; number < stored.end; ++number) {
      if (reach(number) > 0) return false;
    }
    return true;
  }

  void prefetch_bucket(u64 row) const { rows_.prefetch_bucket(row); }
  void prefetch_breaks(u64 row) const { rows_.prefetch_keys(row, entries_); }
  void prefetch_entry(u64 number) const { entries_.prefetch_item(number); }

  /// Holds every context that has a break.
  [[nodiscard]] const KmerFilter& repeats() const { return repeats_; }

 private:
  RankIndex rows_;
  /// A position above a reach's code.
  PackedArray entries_;
  u64 reach_bits_ = 0;
  KmerFilter repeats_;
};

}  // namespace tseed
