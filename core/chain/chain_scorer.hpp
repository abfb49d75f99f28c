#pragma once

#include "core/chain/candidate.hpp"
#include "core/chain/gap_score.hpp"

namespace tseed {

struct TracedVouch : Vouch {
  /// The numbers of the matches that its hit passes through.
  Range matches;
};

/// What the hits on a trace say of its place.
struct Support {
  /// A chain that has only its strand, its position and its loci.
  Candidate blank;
  /// By seed, and then by witness.
  std::vector<TracedVouch> vouches;
  /// Their bases, as keep_outermost() leaves them, unless one match holds them.
  std::vector<Range> vouched;
  /// For each match, how far the haplotypes that pass through it spell the read. What differs from the reference within
  /// that is a known variant, and scores as a match.
  std::vector<Range> reaches;
};

/// Scores traced matches against the pangenome, and cuts them into the chains that score best.
class ChainScorer {
 public:
  /// Appends the chains that score enough. It may lengthen the outermost matches of each.
  void add_chains(const Comparison& comparison, std::span<Stripe> matches, const Support& support, i64 min_score,
                  Candidates& found);

 private:
  struct Gap : GapScore {
    i64 known_gain = 0;
    i64 indel_surplus = 0;
  };

  /// The best chain among the matches from `first` on, up to where a new one would do better.
  [[nodiscard]] Range best_stretch(const Comparison& comparison, std::span<const Stripe> matches, u64 first) const;

  /// After each match but the last.
  std::vector<Gap> gaps_;
};

}  // namespace tseed
