#include "core/chain/mapping_quality.hpp"

#include <cmath>

#include "core/chain/scoring.hpp"
#include "core/index/text.hpp"

namespace tseed {
namespace {

constexpr double kTopMapq = 60;
/// A short chain that is far from perfect may well be a relative of something that the pangenome lacks, so what it
/// loses is held against it twice, up to this much. A long chain outgrows the doubt.
constexpr i64 kMostDoubtedLoss = 45;
/// A base that tells two places apart is wrong about once in a hundred times, by an error or an unknown variant.
constexpr double kMapqPerPoint = 20.0 / kEditCost;

/// What the haplotype scores on bases that lie beside its seeds. They hold a difference, or the seed would go on. If
/// they are too few to have held a seed of their own, they are taken to match it as well as they match the chain.
i64 score_unseen(Range bases, std::span<const Stripe> anchors) {
  if (bases.length() <= 0 || bases.length() > 2 * kContextLength) return -kEditCost;
  i64 anchored = 0;
  i64 gaps = 0;
  i64 at = bases.begin;
  auto anchor =
      std::partition_point(anchors.begin(), anchors.end(), [&](const Stripe& one) { return one.read.end <= at; });
  for (; anchor != anchors.end() && anchor->read.begin < bases.end; ++anchor) {
    anchored += anchor->read.overlap(bases);
    gaps += anchor->read.begin > at ? 1 : 0;
    at = anchor->read.end;
  }
  gaps += at < bases.end ? 1 : 0;
  return std::min(anchored, bases.length() - 1) - kMismatchPenalty * std::max<i64>(gaps, 1);
}

/// An estimate of what a chain's part of the read scores on the haplotypes that its stray seeds lie in, or 0.
i64 stray_score(const Candidate& chain, std::span<const Stripe> anchors, std::span<const StraySeed> strays,
                i64 read_length) {
  auto seed = std::partition_point(strays.begin(), strays.end(),
                                   [&](const StraySeed& one) { return one.read.end <= chain.read.begin; });
  if (seed == strays.end() || seed->read.begin >= chain.read.end) return 0;
  i64 score = seed->read.begin > 0 ? score_unseen({0, seed->read.begin}, anchors) : 0;
  i64 at = seed->read.begin;
  for (const auto first = seed; seed != strays.end() && seed->read.begin < chain.read.end; ++seed) {
    if (seed != first) score += score_unseen({at, seed->read.begin}, anchors);
    score += seed->read.end - std::max(at, seed->read.begin);
    at = seed->read.end;
  }
  return score + (at < read_length ? score_unseen({at, read_length}, anchors) : 0);
}

/// Of a chain that leads `rivals` others, which score alike.
u8 mapq_for_lead(const Candidate& chain, i64 lead, i64 rivals) {
  if (lead <= 0) return 0;
  // The more a read differs from its best place, the less one more difference says against another.
  const auto length = static_cast<double>(chain.scored.length());
  double weight = 1 - (length - static_cast<double>(chain.score)) / (kEditCost * length);
  for (int squarings = 0; squarings < 3; ++squarings) weight *= weight;
  double mapq = kMapqPerPoint * weight * static_cast<double>(lead);
  if (rivals > 1) mapq -= 10 * std::log10(static_cast<double>(rivals));
  return static_cast<u8>(std::clamp(mapq + 0.5, 0.0, kTopMapq));
}

}  // namespace

MappingQuality judge_part(const Ranking::Part& part, std::span<const Stripe> anchors, i64 read_length,
                          const Doubts& doubts) {
  const Candidate& best = *part.best;
  // A haplotype's extra copy that matches only as well is no rival: the read has the bases of this place either way.
  if (stray_score(best, anchors, doubts.strays, read_length) > best.score) return {0, 0, true};
  const i64 clips = kClipPenalty * ((best.scored.begin > 0 ? 1 : 0) + (best.scored.end < read_length ? 1 : 0));
  const i64 loss = std::min(best.scored.length() - best.score - clips, kMostDoubtedLoss);
  const u8 alone = mapq_for_lead(best, std::min(best.score - loss - doubts.chance_score, doubts.lead_over_untraced), 1);
  if (part.close_rivals == 0) return {alone, alone};
  return {std::min(alone, mapq_for_lead(best, best.score - part.rival_score, part.close_rivals)), alone};
}

i64 stray_bases(std::span<const StraySeed> strays) {
  i64 bases = 0;
  i64 at = 0;
  for (const StraySeed& seed : strays) {
    bases += seed.read.end - std::max(at, seed.read.begin);
    at = seed.read.end;
  }
  return bases;
}

}  // namespace tseed
