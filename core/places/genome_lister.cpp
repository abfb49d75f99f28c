#include "core/places/genome_lister.hpp"

#include <utility>

#include "core/places/occurrence_walk.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {

void GenomeLister::make_cells() {
  constexpr u64 kMostCells = 1 << 14;
  const u64 length = forward_length(index_.parameters.text_length) - 1;
  cell_bits_ = bits_for(length / std::min(kMostCells, 4 * index_.parameters.sequences));
  std::vector<Cell> cells((length >> cell_bits_) + 1, {0, kMixed, kMixed});
  // Each change of genome is entered in its own cell, and the cells up to the next are all of one genome.
  u64 filled = 0;
  u32 genome = 0;
  const auto fill_to = [&](u64 end) {
    for (; filled < end; ++filled) cells[filled] = {0, genome, genome};
  };
  index_.catalog.for_each_fragment([&](u64 start, u64 sequence) {
    const u32 next = index_.catalog.genome_of(sequence);
    if (next == genome) return;
    const u64 cell = start >> cell_bits_;
    fill_to(cell);
    cells[cell] = cell < filled ? Cell{0, kMixed, kMixed} : Cell{start, genome, next};
    filled = cell + 1;
    genome = next;
  });
  fill_to(cells.size());
  cells_ = std::move(cells);
}

inline u32 GenomeLister::genome_at(TextPos position) const {
  const u64 forward = std::min(position.value, mirror<u64>(position.value, 1, index_.parameters.text_length));
  const Cell& cell = cells_[forward >> cell_bits_];
  const u32 genome = cell.before + (cell.after - cell.before) * u32{forward >= cell.change};
  return genome != kMixed ? genome : genome_by_catalog(forward);
}

void GenomeLister::list(std::span<const Match> matches, Lists<u32>& genomes) {
  if (cells_.empty()) make_cells();
  const u64 words = divide_up(index_.parameters.genomes, 64);
  met_.assign(kGroup * words, 0);
  words_met_.assign(kGroup * divide_up(words, 64), 0);
  genomes.reset();
  for (u64 first = 0; first < matches.size(); first += kGroup) {
    list_group(matches.subspan(first, std::min(kGroup, matches.size() - first)), genomes);
  }
}

TSEED_HOT_LOOP void GenomeLister::list_group(std::span<const Match> group, Lists<u32>& genomes) {
  const u64 words = met_.size() / kGroup;
  const u64 summaries = words_met_.size() / kGroup;
  std::array<u64, kGroup> unmet{};
  unmet.fill(index_.parameters.genomes);
  walk_occurrences(index_, group, [&](u64 walk, u64, TextPos position) {
    const u32 genome = genome_at(position);
    u64& word = met_[walk * words + genome / 64];
    unmet[walk] -= (~word >> (genome % 64)) & 1;
    word |= u64{1} << (genome % 64);
    words_met_[walk * summaries + genome / 4096] |= u64{1} << (genome / 64 % 64);
    return unmet[walk] > 0;
  });
  for (u64 walk = 0; walk < group.size(); ++walk) {
    u64 next = genomes.items.size();
    genomes.items.resize(next + index_.parameters.genomes - unmet[walk]);
    for (u64 summary = 0; summary < summaries; ++summary) {
      for (u64 used = std::exchange(words_met_[walk * summaries + summary], 0); used != 0; used &= used - 1) {
        const u64 word = summary * 64 + std::countr_zero(used);
        for (u64 bits = std::exchange(met_[walk * words + word], 0); bits != 0; bits &= bits - 1) {
          genomes.items[next++] = word * 64 + std::countr_zero(bits);
        }
      }
    }
    genomes.end_list();
  }
}

}  // namespace tseed
