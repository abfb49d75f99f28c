#pragma once

#include "core/index/index.hpp"
#include "core/search/match.hpp"
#include "core/support/lists.hpp"

namespace tseed {

/// Lists the genomes that hold each match, by walking down its rows until it has met them all.
class GenomeLister {
 public:
  explicit GenomeLister(const Index& index) : index_(index) {}

  /// The matches must have their tops, and their rows if they have several.
  void list(std::span<const Match> matches, Lists<u32>& genomes);

 private:
  /// So many matches are walked side by side.
  static constexpr u64 kGroup = 64;

  /// A stretch of T's forward strand in which the genome changes at most once.
  struct Cell {
    u64 change;
    u32 before;
    u32 after;
  };
  /// As a genome: it changes more often.
  static constexpr u32 kMixed = ~u32{0};

  void make_cells();
  [[nodiscard]] u32 genome_by_catalog(u64 forward) const {
    return index_.catalog.genome_of(index_.catalog.place({forward}, 1).sequence);
  }
  [[nodiscard]] u32 genome_at(TextPos position) const;
  void list_group(std::span<const Match> group, Lists<u32>& genomes);

  const Index& index_;
  std::vector<Cell> cells_;
  u32 cell_bits_ = 0;
  /// For each walk in flight, a bit for each genome that it has met, and a bit for each word of those that has any.
  std::vector<u64> met_;
  std::vector<u64> words_met_;
};

}  // namespace tseed
