#pragma once

#include "core/chain/candidate.hpp"
#include "core/chain/gap_score.hpp"

namespace tseed {

/// Scores traced matches against the pangenome, and cuts them into the chains that score best.
class ChainScorer {
 public:
  /// `vouched` are the seeds that haplotypes spell at this place, as keep_outermost() leaves them. What differs from
  /// the reference inside one is a known variant, and scores as a match. Appends the chains that score enough.
  void add_chains(const Comparison& comparison, u32 strand, std::span<const Stripe> matches,
                  std::span<const Range> vouched, i64 min_score, Candidates& found);

 private:
  /// After each match but the last.
  std::vector<GapScore> gaps_;
};

}  // namespace tseed
