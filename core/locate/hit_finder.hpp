#pragma once

#include "core/locate/query.hpp"
#include "core/places/witness_finder.hpp"

namespace tseed {

/// Turns matches into hits: it lists their loci, and carries each along its haplotype's alignment to the reference.
class HitFinder {
 public:
  struct Job {
    /// The bases that were searched. They lie where the batch has them.
    PackedBases bases;
    /// By the matches' pieces.
    std::span<Query* const> owners;
    u64 most_loci = kUsualMostLoci;
    /// The matches are phrases of places that are known already, and not seeds of the reads.
    bool seeks_rivals = false;
  };

  explicit HitFinder(const Index& index) : index_(index), witnesses_(index), parts_(index.catalog) {}

  /// Adds to the reads' clues.
  void find(std::span<Match> matches, const Job& job);

 private:
  [[nodiscard]] WitnessFinder::Limit limit_for(const Match& match, const Job& job) const;
  /// Leaves one witness for each locus in distinct_, and returns how many of those stand alone.
  u64 merge_witnesses(std::span<const Witness> witnesses, i64 length);
  void add_hits(const Match& match, u64 number, const Job& job);
  /// Appends a hit for each segment of the map that an occurrence spans. Returns the longest stretch of its seed that
  /// has no sure place.
  Range lift(Query& query, Range seed, TextPos position, u32 voucher);
  void drop_needless_ends(Query& query, Range seed, u64 first);

  const Index& index_;
  WitnessFinder witnesses_;
  StrandParts parts_;
  std::vector<Witness> distinct_;
};

}  // namespace tseed
