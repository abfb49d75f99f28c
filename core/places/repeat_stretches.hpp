#pragma once

#include "core/index/kmer_filter.hpp"
#include "core/index/text.hpp"
#include "core/search/read_batch.hpp"

namespace tseed {

/// Calls visit(begin, end) for each longest stretch of query[begin, end) whose contexts may all have several loci.
/// A repeat shorter than a context may lie anywhere, so if `shortest` is, it visits them whole.
template <class Visit>
void for_each_repeat(const KmerFilter& repeats, const ReadBatch& batch, i64 begin, i64 end, i64 shortest, Visit visit) {
  if (shortest < repeats.k()) return visit(begin, end);
  constexpr i64 kProbesAtOnce = 64;
  const i64 last = end - repeats.k();
  i64 start = begin;
  for (i64 first = begin; first <= last; first += kProbesAtOnce) {
    const u64 chosen = ~u64{0} >> (kProbesAtOnce - std::min(kProbesAtOnce, last + 1 - first));
    u64 absent = chosen & ~repeats.test_each({batch.query(), batch.query_length(), first, chosen});
    while (absent != 0) {
      const i64 offset = std::countr_zero(absent);
      if (start < first + offset) visit(start, first + offset - 1 + repeats.k());
      start = first + offset + std::countr_one(absent >> offset);
      // Clears that run of ones.
      absent &= absent + (absent & -absent);
    }
  }
  if (start <= last) visit(start, end);
}

}  // namespace tseed
