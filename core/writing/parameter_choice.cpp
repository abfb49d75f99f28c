#include "core/writing/parameter_choice.hpp"

#include "core/index/kmer_table.hpp"
#include "core/index/minimizer_table.hpp"

namespace tseed {

u64 choose_minimizer_k(u64 reference_length) {
  // An odd k-mer is never its own reverse complement, so it always tells the strand.
  return std::clamp<u64>((saturating_k(reference_length) + 3) | 1, 11, MinimizerTable::kLargestK);
}

u64 choose_table_k(const Parameters& parameters) {
  // The largest table that is at most a fifth of the runs' size.
  constexpr u64 kRunsPerEntry = 22;
  return std::clamp<u64>((bits_for(parameters.bwt_runs / kRunsPerEntry) - 1) / 2, 1, KmerTable::kLargestK);
}

}  // namespace tseed
