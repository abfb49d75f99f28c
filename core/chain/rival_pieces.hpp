#pragma once

#include <vector>

#include "core/chain/comparison.hpp"
#include "core/index/kmer_filter.hpp"

namespace tseed {

/// Chooses disjoint pieces of a read that a chain matches, so that a place which matches none of them has an edit in
/// each: the pigeonhole rule. A context that the filter of repeats lacks has one locus, and is a piece that needs no
/// search. Most reads have enough of those.
class RivalPieces {
 public:
  explicit RivalPieces(const KmerFilter& repeats) : repeats_(repeats) {}

  /// Finds up to `wanted` pieces within `matched`. Appends those that must be searched, and returns how many need not.
  i64 choose(const Stretch& read, std::span<const Range> matched, i64 wanted, std::vector<Range>& to_search);

 private:
  void cut_shared(i64 wanted, std::vector<Range>& to_search) const;

  const KmerFilter& repeats_;
  /// The stretches between the contexts that have one locus.
  std::vector<Range> shared_;
};

}  // namespace tseed
