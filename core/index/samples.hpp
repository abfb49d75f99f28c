#pragma once

#include "core/index/move_table.hpp"
#include "core/index/rank_index.hpp"
#include "core/index/text.hpp"

namespace tseed {

/// The r-index's suffix-array samples, thinned as in the sr-index (Cobas, Gagie and Navarro, 2021).
///
/// The first row of any maximal run is at most `sample_spacing` LF steps from a sampled one. Phi, which here leads
/// from a row's position to the next row's, is stored only for stretches of T longer than the spacing. Elsewhere
/// the next row is within two spacings of a sample.
class Samples {
 public:
  Samples() = default;
  Samples(const Sections& sections, const MoveTable& moves)
      : text_length_(sections.parameters.text_length),
        sampled_runs_(sections, Section::kSampleBuckets, moves.run_count()),
        positions_(sections.sized(Section::kSamplePositions, sampled_runs_.size())),
        stretches_(sections, Section::kPhiBuckets, text_length_),
        shifts_(sections.sized(Section::kPhiShifts, stretches_.size())) {}

  /// The position of the first row of a sampled run.
  [[nodiscard]] TextPos sample(u64 run) const { return {positions_[sampled_runs_.count_through(run) - 1]}; }
  void prefetch_sample_bucket(u64 run) const { sampled_runs_.prefetch_bucket(run); }
  void prefetch_sample(u64 run) const { sampled_runs_.prefetch_keys(run, positions_); }

  /// The position of any row, by LF steps to a sample. It is quick only for the rows named above.
  [[nodiscard]] TextPos walk_to_sample(const MoveTable& moves, Cursor row) const {
    for (u64 steps = 0;; ++steps) {
      moves.settle(row);
      if (row.offset == 0 && moves.is_sampled(row.run)) return sample(row.run) + steps;
      row = moves.follow(row);
    }
  }

  /// The position of `row`, given the position of the row above it.
  [[nodiscard]] TextPos below(TextPos above, const MoveTable& moves, Cursor row) const {
    const u64 shift = shifts_[stretches_.count_through(above.value) - 1];
    if (shift == 0) return walk_to_sample(moves, row);
    const u64 position = above.value + shift;
    return {position >= text_length_ ? position - text_length_ : position};
  }
  void prefetch_phi_bucket(TextPos above) const { stretches_.prefetch_bucket(above.value); }
  void prefetch_phi(TextPos above) const { stretches_.prefetch_keys(above.value, shifts_); }

 private:
  u64 text_length_ = 0;
  RankIndex sampled_runs_;
  PackedArray positions_;
  RankIndex stretches_;
  /// What phi adds to a position, modulo |T|; 0 where it is not stored.
  PackedArray shifts_;
};

}  // namespace tseed
