#pragma once

#include <optional>

#include "core/index/rank_index.hpp"
#include "core/index/ranked_bits.hpp"
#include "core/index/run_table.hpp"
#include "core/index/text.hpp"

namespace tseed {

/// A row with its position.
struct LocatedRow {
  u64 row;
  TextPos position;

  bool operator==(const LocatedRow&) const = default;
};

/// The r-index's suffix-array samples, thinned as in the sr-index (Cobas, Gagie and Navarro, 2021).
///
/// The first row of any maximal run is at most `sample_spacing` LF steps from a sampled one, or from the start of its
/// fragment. Phi, which here leads from a row's position to the next row's, is stored only for stretches of T that
/// are not short. Elsewhere the next row is within two spacings of a sample.
class Samples {
 public:
  Samples() = default;
  Samples(const Sections& sections, const RunTable& runs)
      : text_length_(sections.parameters.text_length),
        sampled_(sections, Section::kSampledRuns, runs.block_count() * RunBlock::kRuns),
        positions_(sections[Section::kSamplePositions]),
        fragment_heads_(sections.sized(Section::kFragmentHeads, 2 * sections.parameters.fragments)),
        stretches_(sections, Section::kPhiBuckets, text_length_),
        shifts_(sections.sized(Section::kPhiShifts, stretches_.size())) {}

  /// By the runs' numbers in the RunTable. The rank of a run that is sampled is the number of its first row's position.
  [[nodiscard]] const RankedBits& sampled() const { return sampled_; }
  [[nodiscard]] const PackedArray& positions() const { return positions_; }
  /// Of a row whose letter is a separator.
  [[nodiscard]] TextPos fragment_head(const RunTable& runs, u64 row) const {
    return fragment_head(runs.separators_before(row));
  }
  /// By the number of such rows above it.
  [[nodiscard]] TextPos fragment_head(u64 number) const { return {fragment_heads_[number]}; }

  /// The position of a run's first row, if it is stored.
  [[nodiscard]] std::optional<TextPos> sample_of(u64 run) const {
    return sampled_[run] ? std::optional(TextPos{positions_[sampled_.rank(run)]}) : std::nullopt;
  }
  /// The position of a row whose image is given, if it is stored.
  [[nodiscard]] std::optional<TextPos> sample_of(const RunTable& runs, u64 row, RunTable::Image image) const {
    if (image.letter == kNoBase) return fragment_head(runs, row);
    return image.run == RunTable::kInside ? std::nullopt : sample_of(image.run);
  }

  /// The position of any row, by LF steps to a sample. It is quick only for the rows named above.
  [[nodiscard]] TextPos walk_to_sample(const RunTable& runs, u64 row) const {
    for (u64 steps = 0;; ++steps) {
      const RunTable::Image image = runs.follow(runs.locate(row));
      if (const std::optional<TextPos> sample = sample_of(runs, row, image)) return *sample + steps;
      row = image.row;
    }
  }

  /// The position of `row`, given the position of the row above it.
  [[nodiscard]] TextPos below(TextPos above, const RunTable& runs, u64 row) const {
    const TextPos stored = phi(above, stretches_.count_through(above.value) - 1);
    return stored.value != 0 ? stored : walk_to_sample(runs, row);
  }

  void prefetch_phi_bucket(TextPos above) const { stretches_.prefetch_bucket(above.value); }
  /// Replaces each of up to RankIndex::kMostCounted positions by that of the row below, or by 0 where phi is not
  /// stored.
  void take_phi_steps(std::span<TextPos> positions) const {
    std::array<u64, RankIndex::kMostCounted> room;
    const auto counts = std::span(room).first(positions.size());
    stretches_.count_through_each([&](u64 i) { return positions[i].value; }, counts);
    for (const u64 count : counts) shifts_.prefetch_item(count - 1);
    for (u64 i = 0; i < counts.size(); ++i) positions[i] = phi(positions[i], counts[i] - 1);
  }

 private:
  [[nodiscard]] TextPos phi(TextPos above, u64 stretch) const {
    const u64 shift = shifts_[stretch];
    const u64 position = above.value + shift;
    return {std::min(position, position - text_length_) & (0 - u64{shift != 0})};
  }

  u64 text_length_ = 0;
  RankedBits sampled_;
  PackedArray positions_;
  PackedArray fragment_heads_;
  RankIndex stretches_;
  /// What phi adds to a position, modulo |T|; 0 where it is not stored.
  PackedArray shifts_;
};

}  // namespace tseed
