#pragma once

#include <cmath>

#include "core/extend/candidate.hpp"

// A MAPQ is the odds that a read comes from its place and not from any other origin. Each origin has a *weight*: how
// much likelier the read is if it came from there than from the place, in decibels. docs/search.md states the model.

namespace tseed {

inline constexpr float kImpossible = -1000;
inline constexpr float kTopMapq = 60;
/// An origin that weighs this much less than the place is neither counted nor shown. So a read is settled once every
/// other locus is known to be that far behind.
inline constexpr float kHorizon = kTopMapq;

inline double from_decibels(double weight) {
  return weight == 0 ? 1 : weight <= kImpossible ? 0 : std::exp2(std::min<double>(weight, -kImpossible) * 0.33219281);
}
inline float to_decibels(double ratio) {
  return ratio > 1e-37 ? 3.0103F * std::log2(static_cast<float>(ratio)) : kImpossible;
}

/// From the odds of all the other origins. These are odds, so a place no likelier than the others has 0.
inline u8 mapq_of(double others) {
  return static_cast<u8>(others < 1e-6 ? kTopMapq : std::clamp(0.5F - to_decibels(others), 0.0F, kTopMapq));
}

/// What is learnt of the sample.
struct SampleRates {
  /// The share of good bases that differ from the reference. Two people differ in about this many.
  double divergence = 0.001;
};

/// The new edits of a path that its qualities do not put down to misreading.
inline i64 count_good_differences(const Costs& costs, const Path& path) {
  // Such a base is misread less often than it varies.
  const i64 good = std::min<i64>(costs.substitution(), costs.cheapest_gap());
  return std::ranges::count_if(path.edits, [&](const Edit& edit) { return edit.charge() >= good; });
}

/// The evidence for a copy of a place that no genome of the index has: far more new differences at good bases than the
/// place's own alleles would have.
struct Divergence {
  i64 bases = 0;
  /// Beyond that many. Mates add up, so it may be negative.
  float excess = 0;

  Divergence operator+(const Divergence& mate) const { return {bases + mate.bases, excess + mate.excess}; }
  /// The weight of such a copy, as another origin of the read.
  [[nodiscard]] float weight() const;
};

/// The origins of a candidate's bases that are no candidates.
struct Doubts {
  /// What a decibel of gain is worth as a weight.
  float scale = 1;
  /// Of a read from nowhere that fits by chance.
  float chance = kImpossible;
  Divergence divergence = {};
  /// Other places hold seeds of these bases.
  bool is_in_repeat = false;
  /// The most that a locus can weigh if the searches missed it, and what all those are likely to weigh.
  float best_unlisted = kImpossible;
  float unlisted = kImpossible;
  /// A stretch of a haplotype that has no sure place, and how many seeds it spells that the candidate does not.
  float stray = kImpossible;
  int stray_seeds = 0;
  /// The most that such a stretch can weigh if its matches lie hidden inside the seeds.
  float hidden_stray = kImpossible;

  /// An extra copy that spells nothing more is no rival: the read has the bases of this place either way.
  [[nodiscard]] float off_reference() const { return stray_seeds > 0 ? stray : kImpossible; }
  [[nodiscard]] float foreign() const { return std::max(chance, divergence.weight()); }
  [[nodiscard]] double odds() const {
    return from_decibels(foreign()) + from_decibels(unlisted) + from_decibels(off_reference());
  }
};

class Model {
 public:
  /// The least that a decibel of gain is worth, but for reads so noisy that they have many seeds.
  static constexpr float kLeastScale = 0.6F;

  explicit Model(u64 reference_length) : chance_gain_(to_decibels(static_cast<double>(reference_length))) {}

  SampleRates sample;

  /// Those that need no search, if so many kinds of relative are known: rivals, and strays.
  [[nodiscard]] Doubts own_doubts(const Query& query, const Candidates& found, const Candidate& candidate,
                                  int kinds_of_relative) const;
  [[nodiscard]] Doubts doubts(const Query& query, const Candidates& found, const Candidate& candidate) const;

 private:
  /// What the best match to a random reference gains.
  float chance_gain_;
};

}  // namespace tseed
