#pragma once

#include <array>

#include "core/index/kmer_filter.hpp"
#include "core/index/text.hpp"
#include "core/search/read_batch.hpp"

namespace tseed {

/// Calls visit(begin, end) for each longest stretch of query[begin, end) whose contexts may all have several loci.
template <class Visit>
void for_each_repeat(const KmerFilter& repeats, const ReadBatch& batch, i64 begin, i64 end, Visit visit) {
  constexpr i64 kProbesAtOnce = 64;
  std::array<KmerFilter::Probe, kProbesAtOnce> probes;
  const i64 last = end - kContextLength;
  i64 start = begin;
  for (i64 first = begin; first <= last; first += kProbesAtOnce) {
    const i64 count = std::min(kProbesAtOnce, last + 1 - first);
    for (i64 i = 0; i < count; ++i) {
      probes[i] = repeats.probe(batch.query(), batch.query_length(), first + i);
      repeats.prefetch_probe(probes[i]);
    }
    for (i64 i = 0; i < count; ++i) {
      if (repeats.passes(probes[i])) continue;
      if (start < first + i) visit(start, first + i - 1 + kContextLength);
      start = first + i + 1;
    }
  }
  if (start <= last) visit(start, end);
}

}  // namespace tseed
