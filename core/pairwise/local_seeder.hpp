#pragma once

#include <vector>

#include "core/pairwise/comparison.hpp"

namespace tseed {

/// Finds the exact matches between two short stretches, without an index: a read near its mate, or the two sides of a
/// wide gap.
class LocalSeeder {
 public:
  /// Appends the maximal matches of at least `shortest` bases within some bases of each side. One that holds only
  /// strings that the read has very often may be missed.
  void find(const Comparison& comparison, Range read, Range reference, i64 shortest, std::vector<Stripe>& matches);

 private:
  /// For each hash, 1 more than the last k-mer of the read that has it, and for each k-mer the same for the one before.
  std::vector<u32> lasts_;
  std::vector<u32> earlier_;
  /// For each diagonal, how far into the read its matches have been found.
  std::vector<u32> ends_;
};

}  // namespace tseed
