#pragma once

#include <vector>

#include "core/chain/hit.hpp"
#include "core/index/index.hpp"

namespace tseed {

/// Carries an occurrence of a seed to the reference, along its haplotype's alignment.
class Lifter {
 public:
  explicit Lifter(const Index& index) : index_(index), parts_(index.catalog) {}

  /// Appends a hit for each segment of the map that the occurrence spans. `whole` has the seed for its bases.
  /// Returns the longest stretch of the seed for which no hit vouches.
  Range lift(const Stretch& read, const Vouch& whole, TextPos position, std::vector<Hit>& hits);

  /// A hit of some bases whose first lies at a position of R.
  Hit hit_at(Range bases, i64 position);

 private:
  void drop_needless_ends(const Stretch& read, Range seed, u64 first, std::vector<Hit>& hits) const;
  static Range vouch_for_runs(std::span<Hit> hits, Range seed, i64 read_length);

  const Index& index_;
  StrandParts parts_;
};

}  // namespace tseed
