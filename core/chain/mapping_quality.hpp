#pragma once

#include <cmath>

#include "core/chain/chain.hpp"
#include "core/chain/ranking.hpp"
#include "core/chain/scoring.hpp"
#include "core/search/read_batch.hpp"

namespace tseed {

// A MAPQ is the chance that a read comes from somewhere else, by Bayes' rule. Each origin has a weight: the chance of
// the read's bases if it came from there. docs/search.md states the model. Weights are in decibels, as MAPQs are.

/// What a point of score is worth on the reference alone. Chains are ranked by this.
inline constexpr float kUsualPerPoint = 4;

inline float from_decibels(float weight) { return std::exp2(weight * 0.33219281F); }
inline float to_decibels(float ratio) { return ratio > 0 ? 3.0103F * std::log2(ratio) : Odds::kImpossible; }

/// For a read with few differences.
inline float usual_weight(const Candidate& chain) {
  return kUsualPerPoint * static_cast<float>(chain.evidence) - chain.rarity;
}

/// How unlikely a donor is to have what so many of the haplotypes at a place have.
float rarity_of(u64 haplotypes, u64 depth);

/// The same for a chain. It is never worse than taking the chain's known variants for new ones.
float rarity_of(const Candidate& chain);

/// What may be as good as a chain, besides the other chains.
struct Doubts {
  /// What the best match to a random reference scores.
  i64 chance_score = 0;
  /// The pieces that were searched for rivals, if some have too many loci to try. A chain that holds one leads any
  /// locus that was not sampled by this much at least.
  std::span<const ReadBatch::Piece> searched;
  i64 lead_over_unsampled = 0;
  /// Of the best group of hits that there was no time to trace, or 0.
  i64 untraced_score = 0;
  std::span<const StraySeed> strays;
  bool has_rivals = false;
  bool is_split = false;
};

/// The odds of one chain of a read, but for those of its rivals.
Odds odds_of(const Candidate& chain, const Candidates& candidates, i64 read_length, const Doubts& doubts);

/// Of a rival, beside the chain that has these odds.
inline float weight_beside(const Odds& odds, const Candidate& rival) {
  return odds.per_point * static_cast<float>(rival.evidence - odds.evidence) - (rival.rarity - odds.rarity);
}

/// Whether a haplotype's own sequence is a likelier origin.
inline bool is_off_reference(const Odds& odds) { return odds.off_reference_seeds > 0 && odds.off_reference > 0; }

/// Given the sum of its rivals' weights, as a ratio to its own.
u8 mapq_of(const Odds& odds, float rivals);

/// The bases of a read that have no sure place in some occurrence of a seed.
i64 stray_bases(std::span<const StraySeed> strays);

}  // namespace tseed
