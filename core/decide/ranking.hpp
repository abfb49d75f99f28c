#pragma once

#include "core/decide/model.hpp"

namespace tseed {

/// A number from 0 to 1 for a place and a read's dice, in the same way on every run.
double lot_of(const Candidate& candidate, u64 dice);

/// Places that match equally well are drawn in proportion to their odds: the one with the least of this wins. Always
/// taking the heaviest would leave a copy without reads wherever one haplotype differs from it.
inline double wait_in_draw(const Candidate& candidate, u64 dice, double odds) {
  return -std::log(lot_of(candidate, dice)) / odds;
}
/// A place that weighs this much less than its equal is never drawn.
inline constexpr float kWidestDraw = 10;

/// Sorts a read's candidates from the best down, and makes each a part of the read or a rival of one.
void rank(const Query& query, Candidates& found);

/// Of one candidate beside another that has these doubts.
inline float weight_beside(const Candidate& one, const Candidate& other, const Doubts& doubts) {
  return doubts.scale * static_cast<float>(one.merit() - other.merit());
}

/// Gives each part but one that is `paired` its MAPQ from the read's own bases, and tells which of its rivals are
/// close.
void judge_parts(const Model& model, const Query& query, Candidates& found, std::optional<u32> paired = std::nullopt);

/// Adds to a read that has been decided those of some more places that it lacks, as rivals that count for nothing.
void add_extras(const Query& query, const Candidates& more, Candidates& found);

/// A rival takes the place of its part.
void promote(Candidates& found, u32 rival);

}  // namespace tseed
