#pragma once

#include <vector>

#include "core/chain/comparison.hpp"
#include "core/index/kmer_filter.hpp"
#include "core/search/read_batch.hpp"

namespace tseed {

/// Chooses disjoint pieces of a read that a chain matches, so that a place which matches none of them has an edit in
/// each: the pigeonhole rule. A context that the filter of repeats lacks has one locus, and is a piece that needs no
/// search. Most reads have enough of those.
class RivalPieces {
 public:
  /// Every place within one edit fewer than this is found, unless a piece is a common repeat. One further away leaves
  /// the MAPQ at its top.
  static constexpr i64 kWanted = 4;

  explicit RivalPieces(const KmerFilter& repeats) : repeats_(repeats) {}

  /// Finds up to kWanted pieces within `matched`. Appends those that must be searched, and returns how many need not.
  i64 choose(const Stretch& read, std::span<const Range> matched, std::vector<Range>& to_search);

  /// Those that choose() makes if it meets no repeat.
  struct FirstProbes {
    std::array<KmerFilter::Probe, kWanted> probes;
    i64 count;
  };
  /// Prefetches them.
  void ask(const ReadBatch& batch, u64 read, std::span<const Range> matched, FirstProbes& first) const {
    const i64 origin = batch.range_of(read).begin;
    first.count = 0;
    for (const Range& stretch : matched) {
      for (i64 at = stretch.begin; at + repeats_.k() <= stretch.end && first.count < kWanted; at += repeats_.k())
        repeats_.prefetch_probe(first.probes[first.count++] =
                                    repeats_.probe(batch.query(), batch.query_length(), origin + at));
    }
  }
  /// Then choose() would find nothing to search.
  [[nodiscard]] bool are_unique(const FirstProbes& first) const {
    return std::none_of(first.probes.begin(), first.probes.begin() + first.count,
                        [&](KmerFilter::Probe probe) { return repeats_.passes(probe); });
  }

 private:
  [[nodiscard]] i64 first_unique(const Stretch& read, Range bases) const;
  void cut_shared(i64 wanted, std::vector<Range>& to_search) const;

  const KmerFilter& repeats_;
  /// The stretches between the contexts that have one locus.
  std::vector<Range> shared_;
};

}  // namespace tseed
