#pragma once

#include "core/index/kmer_filter.hpp"
#include "core/index/rank_index.hpp"
#include "core/index/run_table.hpp"
#include "core/index/text.hpp"

namespace tseed {

/// A break is a row that has the context of the row above it and maps to another base of R. The top row and the
/// breaks of an interval thus stand for all its loci, however many haplotypes lie between them. This is the tag array
/// of Baláž and others (2024), without the run boundaries that no match of kContextLength bases can span.
class LocusBreaks {
 public:
  LocusBreaks() = default;
  explicit LocusBreaks(const Sections& sections)
      : rows_(sections, Section::kBreakBuckets, sections.parameters.rows()),
        positions_(sections.sized(Section::kBreakPositions, rows_.size())),
        repeats_(sections.records<u64>(Section::kRepeatFilter), kContextLength) {}

  /// The numbers of the breaks below the top of an interval.
  [[nodiscard]] Range within(Interval rows) const {
    return {static_cast<i64>(rows_.count_through(rows.begin)), static_cast<i64>(rows_.count_through(rows.end - 1))};
  }

  /// Of a break, given a row that is not far above it.
  [[nodiscard]] u64 row(u64 number, u64 above) const { return rows_.key(number, above); }

  void prefetch_bucket(Interval rows) const { rows_.prefetch_bucket(rows.begin); }
  void prefetch_breaks(Interval rows) const { rows_.prefetch_keys(rows.begin); }
  void prefetch_position(u64 number) const { positions_.prefetch_item(number); }
  [[nodiscard]] TextPos position(u64 number) const { return {positions_[number]}; }

  /// Holds every context that has a break.
  [[nodiscard]] const KmerFilter& repeats() const { return repeats_; }

 private:
  RankIndex rows_;
  PackedArray positions_;
  KmerFilter repeats_;
};

}  // namespace tseed
