#include "core/chain/mapping_quality.hpp"

#include "core/index/text.hpp"

namespace tseed {
namespace {

constexpr float kTopMapq = 60;

/// Each base that matches makes chance a quarter as likely.
constexpr float kChancePerPoint = 6;

/// What the haplotype scores on bases that lie beside its seeds. They hold a difference, or the seed would go on. If
/// they are too few to have held a seed of their own, they are taken to match it as well as they match the chain.
i64 score_unseen(Range bases, std::span<const Stripe> anchors) {
  if (bases.length() <= 0 || bases.length() > 2 * kShortestContext) return -kEditCost;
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

i64 anchored_bases(Range bases, std::span<const Stripe> anchors) {
  i64 count = 0;
  auto anchor = std::partition_point(anchors.begin(), anchors.end(),
                                     [&](const Stripe& one) { return one.read.end <= bases.begin; });
  for (; anchor != anchors.end() && anchor->read.begin < bases.end; ++anchor) count += anchor->read.overlap(bases);
  return count;
}

/// Sets the odds that a chain's bases come from sequence that only haplotypes have. The score there is estimated from
/// the stray seeds that meet the chain.
void weigh_strays(const Candidate& chain, const Candidates& candidates, i64 read_length,
                  std::span<const StraySeed> strays, Odds& odds) {
  const std::span<const Stripe> anchors = candidates.anchors_of(chain);
  auto stray = std::partition_point(strays.begin(), strays.end(),
                                    [&](const StraySeed& one) { return one.vouch.seed.end <= chain.read.begin; });
  Range spelled;
  i64 unplaced_to = 0;
  i64 contested = 0;
  std::int32_t own_seeds = 0;
  i64 score = 0;
  u64 haplotypes = 0;
  u64 fewest = ~u64{0};
  for (; stray != strays.end() && stray->vouch.seed.begin < chain.read.end; ++stray) {
    const Vouch& vouch = stray->vouch;
    // The chain is then the flank of an insertion, and no rival of it.
    if (std::ranges::binary_search(candidates.witnesses_of(chain), vouch.witness)) return;
    contested +=
        anchored_bases({std::max(unplaced_to, vouch.bases.begin), std::max(unplaced_to, vouch.bases.end)}, anchors);
    unplaced_to = std::max(unplaced_to, vouch.bases.end);
    if (vouch.seed != spelled) {
      if (haplotypes > 0) fewest = std::min(fewest, std::exchange(haplotypes, 0));
      if (vouch.seed.begin > 0) score += score_unseen({spelled.end, vouch.seed.begin}, anchors);
      score += vouch.seed.end - std::max(spelled.end, vouch.seed.begin);
      spelled = vouch.seed;
      own_seeds +=
          std::ranges::none_of(candidates.matched_of(chain), [&](Range bases) { return bases.holds(spelled); }) ? 1 : 0;
    }
    haplotypes += vouch.haplotypes;
  }
  if (2 * contested <= anchored_bases(chain.read, anchors)) return;
  if (spelled.end < read_length) score += score_unseen({spelled.end, read_length}, anchors);
  odds.off_reference_seeds = own_seeds;
  odds.off_reference = odds.per_point * static_cast<float>(score - chain.evidence) + odds.rarity -
                       rarity_of(std::min(fewest, haplotypes), chain.depth);
}

/// The least by which a chain leads the places that were never traced.
i64 lead_over_unlisted(const Candidate& chain, const Doubts& doubts) {
  const auto is_held = [&](const ReadBatch::Piece& piece) {
    return 2 * chain.scored.overlap({piece.begin - piece.origin, piece.end - piece.origin}) > piece.end - piece.begin;
  };
  const i64 lead = std::ranges::any_of(doubts.searched, is_held) ? doubts.lead_over_unsampled : chain.score;
  if (doubts.untraced_score == 0) return lead;
  // A group's score counts only its seeds, so its chain may score several times as much.
  constexpr i64 kScoreOverSeeds = 4;
  return std::min(
      lead, std::max(chain.score - std::max(kScoreOverSeeds * doubts.untraced_score, kLongestShortRead), kEditCost));
}

/// That a base which tells two places apart reads as the other place's. It may be an error of sequencing, which is
/// likelier in a read that has several. Or it is a variant that no haplotype has, since copies of a repeat trade them.
/// Of n haplotypes and the donor, a variant is the donor's alone in proportion to 1 / n (Fu, 1995).
float chance_of_difference(u64 depth, float differences, i64 length) {
  constexpr float kErrorRate = 0.001F;
  constexpr float kTradedVariant = 0.007F;
  const float errors = kErrorRate + std::max(differences - 2, 0.0F) / static_cast<float>(length);
  return errors / 3 + kTradedVariant / static_cast<float>(depth);
}

/// The weight of a relative of the chain's place that no haplotype has. A read from its own place seldom has many
/// differences, and one from a relative is as likely to have any number, so each difference makes a relative likelier.
float weight_of_unknown(float differences, i64 length, bool has_relatives) {
  constexpr float kPerfect = -66;
  // Where the place is known to have relatives, one more is likelier, and differences tell more.
  const float per_difference = has_relatives ? 8 : 6;
  // Some reads are noisy throughout, so differences stop telling. A relative is then less likely the longer it is.
  const float noisy = has_relatives ? -17 : -31;
  constexpr float kShortRead = 150;
  const float reads = std::max(static_cast<float>(length) / kShortRead, 1.0F);
  return std::min(kPerfect + per_difference * differences / reads, noisy - 3 * to_decibels(reads));
}

}  // namespace

float rarity_of(u64 haplotypes, u64 depth) {
  if (haplotypes == 0 || haplotypes >= depth) return 0;
  // What fewer than this share of the haplotypes have is more likely a fault of their assemblies than not.
  constexpr float kDoubtedShare = 0.05F;
  const float share = static_cast<float>(haplotypes) / static_cast<float>(depth);
  return -to_decibels(share * share * (1 + kDoubtedShare) / (share + kDoubtedShare));
}

float rarity_of(const Candidate& chain) {
  const i64 gain = chain.known_gain + chain.evidence - chain.score;
  return std::min(rarity_of(chain.haplotypes, chain.depth),
                  kUsualPerPoint * static_cast<float>(std::max(gain, kEditCost)));
}

Odds odds_of(const Candidate& chain, const Candidates& candidates, i64 read_length, const Doubts& doubts) {
  Odds odds{.evidence = static_cast<std::int32_t>(chain.evidence),
            .known_gain = static_cast<std::int32_t>(chain.known_gain),
            .rarity = chain.rarity,
            .per_point = kUsualPerPoint};
  const i64 length = chain.scored.length();
  const i64 clips = clips_of(chain.scored, read_length);
  const float differences =
      static_cast<float>(length - chain.score - chain.indel_surplus - kClipPenalty * clips) / kEditCost;
  odds.per_point = -to_decibels(chance_of_difference(chain.depth, differences, length)) / kEditCost;
  // An end that nothing explains counts as this many differences.
  constexpr float kPerClip = 2;
  const float unexplained = chain.evidence > chain.score || doubts.is_split ? 0 : kPerClip * static_cast<float>(clips);
  const float chance = kChancePerPoint * static_cast<float>(doubts.chance_score - chain.evidence);
  if (const i64 lead = lead_over_unlisted(chain, doubts); lead < chain.score)
    odds.unlisted = odds.best_unlisted = odds.rarity - odds.per_point * static_cast<float>(lead);
  if (!doubts.strays.empty()) weigh_strays(chain, candidates, read_length, doubts.strays, odds);
  const bool has_relatives = doubts.has_rivals || odds.off_reference_seeds > 0;
  odds.unknown = std::max(weight_of_unknown(differences + unexplained, length, has_relatives), chance);
  return odds;
}

u8 mapq_of(const Odds& odds, float rivals) {
  if (is_off_reference(odds)) return 0;
  // An extra copy that spells nothing more is no rival: the read has the bases of this place either way.
  const float off_reference = odds.off_reference_seeds > 0 ? odds.off_reference : Odds::kImpossible;
  if (rivals == 0 && std::max({odds.unknown, odds.unlisted, off_reference}) < -kTopMapq - 5) return kTopMapq;
  const float others =
      rivals + from_decibels(odds.unknown) + from_decibels(odds.unlisted) + from_decibels(off_reference);
  // These are the odds, and not the probability, so that a place no likelier than all the others has 0.
  return static_cast<u8>(std::clamp(0.5F - to_decibels(others), 0.0F, kTopMapq));
}

i64 stray_bases(std::span<const StraySeed> strays) {
  i64 bases = 0;
  i64 at = 0;
  for (const StraySeed& stray : strays) {
    bases += std::max<i64>(stray.vouch.bases.end - std::max(at, stray.vouch.bases.begin), 0);
    at = std::max(at, stray.vouch.bases.end);
  }
  return bases;
}

}  // namespace tseed
