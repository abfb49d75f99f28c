#include "core/index/catalog.hpp"
#include "core/index/minimizer_table.hpp"
#include "core/writing/writers.hpp"

namespace tseed {
namespace {

/// The minimizers of the windows that start in R[begin, end), each once.
std::vector<Minimizer> minimizers_of(const Catalog& catalog, const MinimizerTable& minimizers, i64 begin, i64 end) {
  std::vector<Minimizer> found;
  for (i64 start = begin; start < end;) {
    const i64 fragment_end = catalog.reference_fragment(start).second;
    for (; start < end && start + minimizers.window() <= fragment_end; ++start) {
      const Minimizer minimizer = minimizers.minimizer(catalog.reference(), start);
      if (minimizer.is_stored && (found.empty() || found.back().start != minimizer.start)) found.push_back(minimizer);
    }
    start = fragment_end + 1;
  }
  return found;
}

}  // namespace

u64 minimizer_slot_count(const Parameters& parameters) {
  // About one minimizer in twenty then finds no slot, which costs a search only a second try.
  constexpr u64 kTenthsFull = 7;
  // Two windows in kKmersPerWindow + 1 bring a new minimizer, and nearly every k-mer with a small hash is one.
  const u64 bases = parameters.reference_length / 2;
  const u64 count = std::min(2 * bases / (MinimizerTable::kKmersPerWindow + 1), bases / parameters.minimizer_spacing);
  return 10 * count / kTenthsFull + 2 * MinimizerTable::kSlotsPerKey;
}

void write_minimizers(IndexImage& image, const Workers& workers) {
  const Catalog catalog(image.sections());
  const i64 length = catalog.reference_length();
  PackedVector& slots = image.put(Section::kMinimizers, minimizer_slot_count(image.parameters()),
                                  bits_for(length) + MinimizerTable::kPositionShift);
  const MinimizerTable minimizers(slots.view(), image.parameters());

  // Returns whether it was there already.
  const auto insert = [&](const Minimizer& minimizer) {
    const std::optional<u64> slot = minimizers.slot_for(minimizer);
    if (!slot) return false;
    const u64 position = minimizer.flipped ? mirror(minimizer.start, minimizers.k(), length) : minimizer.start;
    const u64 value = (position << MinimizerTable::kPositionShift) | minimizer.fingerprint;
    const u64 old = slots.view()[*slot];
    if (old != value) slots.set(*slot, old == 0 ? value : old | MinimizerTable::kRepeatedFlag);
    return old != 0 && old != value;
  };

  // They go in in the reference's order, so that the table is always the same.
  constexpr i64 kPiece = 1 << 14;
  constexpr u64 kPiecesPerThread = 8;
  workers.run_in_order<std::vector<Minimizer>>(
      "listing minimizers", divide_up(length / 2 - 1, kPiece), kPiecesPerThread,
      [&](i64 number, std::vector<Minimizer>& piece) {
        const i64 begin = 1 + number * kPiece;
        piece = minimizers_of(catalog, minimizers, begin, std::min(begin + kPiece, length / 2));
      },
      [&](const std::vector<Minimizer>& piece) {
        constexpr u64 kAhead = 16;
        for (u64 i = 0; i < piece.size(); ++i) {
          if (i + kAhead < piece.size()) minimizers.prefetch_slots(piece[i + kAhead]);
          // The first copy of a repeated minimizer is the one that its own slot leads to.
          if (insert(piece[i])) insert(minimizers.widened(catalog.reference(), piece[i]));
        }
      });
}

}  // namespace tseed
