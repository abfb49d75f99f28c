#pragma once

#include "core/index/kmer_filter.hpp"
#include "core/index/move_table.hpp"
#include "core/index/rank_index.hpp"
#include "core/index/text.hpp"

namespace tseed {

/// A break is a row that has the context of the row above it and maps to another base of R. The top row and the
/// breaks of an interval thus stand for all its loci, however many haplotypes lie between them. This is the tag array
/// of Baláž and others (2024), without the run boundaries that no match of kContextLength bases can span.
class LocusBreaks {
 public:
  LocusBreaks() = default;
  LocusBreaks(const Sections& sections, const MoveTable& moves)
      : rows_(sections, Section::kBreakBuckets, moves.key_universe()),
        positions_(sections.sized(Section::kBreakPositions, rows_.size())),
        repeats_(sections.records<u64>(Section::kRepeatFilter), kContextLength) {}

  /// The numbers of the breaks below the top of an interval, as a half-open range.
  [[nodiscard]] std::pair<u64, u64> within(const Interval& rows, const MoveTable& moves) const {
    return {rows_.count_through(moves.key(rows.top)), rows_.count_through(moves.key(rows.bottom))};
  }
  void prefetch_bucket(u64 top_key) const { rows_.prefetch_bucket(top_key); }
  void prefetch_breaks(u64 top_key) const { rows_.prefetch_keys(top_key, positions_); }
  [[nodiscard]] TextPos position(u64 number) const { return {positions_[number]}; }

  /// Holds every context that has a break.
  [[nodiscard]] const KmerFilter& repeats() const { return repeats_; }

 private:
  RankIndex rows_;
  PackedArray positions_;
  KmerFilter repeats_;
};

}  // namespace tseed
