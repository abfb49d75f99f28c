#pragma once

#include "core/index/kmer_filter.hpp"
#include "core/index/text.hpp"
#include "core/search/read_batch.hpp"

namespace tseed {

/// Calls visit(begin, end) for each longest stretch of query[begin, end) whose contexts may all have several loci.
template <class Visit>
void for_each_repeat(const KmerFilter& repeats, const ReadBatch& batch, i64 begin, i64 end, Visit visit) {
  constexpr i64 kProbesAtOnce = 64;
  const i64 last = end - kContextLength;
  i64 start = begin;
  for (i64 first = begin; first <= last; first += kProbesAtOnce) {
    const u64 chosen = ~u64{0} >> (kProbesAtOnce - std::min(kProbesAtOnce, last + 1 - first));
    u64 absent = chosen & ~repeats.test_each({batch.query(), batch.query_length(), first, chosen});
    while (absent != 0) {
      const i64 offset = std::countr_zero(absent);
      if (start < first + offset) visit(start, first + offset - 1 + kContextLength);
      start = first + offset + std::countr_one(absent >> offset);
      // Clears that run of ones.
      absent &= absent + (absent & -absent);
    }
  }
  if (start <= last) visit(start, end);
}

}  // namespace tseed
