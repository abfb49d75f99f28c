#pragma once

#include <span>
#include <vector>

#include "core/index/index.hpp"
#include "core/search/match.hpp"

namespace tseed {

/// Finds the distinct places in R that a match's occurrences correspond to.
class LocusFinder {
 public:
  struct Locus {
    /// Where in R the searched string starts, or would on the diagonal that most of it follows.
    i64 start;
    /// A base of R that it does cover.
    i64 inside;
    bool exact;
  };

  explicit LocusFinder(const Index& index) : index_(index) {}

  /// All the loci if there are at most `enough`, else more than that. Valid until the next call.
  /// The match's toehold must be resolved.
  std::span<const Locus> find(const Match& match, PackedBases query, u64 enough);

  /// Where the seed itself lies.
  [[nodiscard]] Place place_of(const Match& match, Locus locus) const;

  /// The three dependent accesses that find() starts with.
  void prefetch_buckets(const Match& match) const;
  void prefetch_entries(const Match& match) const;
  void prefetch_bases(const Match& match) const;

 private:
  void add(const Match& match, PackedBases query, TextPos position);
  void remove_duplicates();

  const Index& index_;
  std::vector<Locus> loci_;
};

}  // namespace tseed
