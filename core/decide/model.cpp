#include "core/decide/model.hpp"

#include "core/extend/appraiser.hpp"
#include "core/locate/locator.hpp"

namespace tseed {
namespace {

/// That a good base is misread: a quality of 30.
constexpr double kMisreadRate = 0.001;
/// That a base which tells two copies apart is the other's in this genome, since copies trade variants.
constexpr double kTradedRate = 0.007;
/// How far a new allele may lie from the nearest of many known ones. It may lie three times as far from the reference
/// alone, as those of HLA-DRB1 do, and each kind of relative that the place has takes a third off. This is where reads
/// of MHC assemblies that were left out of the index become misplaced more often than not.
constexpr double kAlleleDivergence = 0.04;
constexpr double kReadLength = 150;
/// That a place has a close copy at all, given that none of its phrases showed one.
constexpr float kUnseenCopy = -20;

/// Of n haplotypes and the sample, a variant is the sample's alone in proportion to 1 / n (Fu, 1995).
double chance_of_difference(double divergence, u64 depth, i64 differences, i64 length) {
  // A read with more differences than any read may have by chance is a noisy one.
  const double noise = static_cast<double>(std::max<i64>(differences - 2, 0)) / static_cast<double>(length);
  return std::min((kMisreadRate + noise) / 3 + (divergence / 3 + kTradedRate) / static_cast<double>(depth), 0.1);
}

/// The mean of what a substitution loses, over some bases of the read as it was given.
float usual_substitution(const Query& query, Range bases) {
  constexpr i64 kMostTried = 16;
  if (query.qualities == nullptr) return static_cast<float>(query.costs().substitution());
  i64 sum = 0;
  for (i64 i = 0; i < kMostTried; ++i)
    sum += query.costs().substitution(query.qualities[bases.begin + i * bases.length() / kMostTried]);
  return static_cast<float>(sum) / kMostTried;
}

/// A haplotype's bases cannot be had quickly, so its gain is estimated from its seeds. Beside them it has the
/// candidate's edits, one more at the end of each seed, and one for each further seed that it lacks.
void weigh_strays(const Query& query, const Candidates& found, const Candidate& candidate, Doubts& doubts) {
  const Costs& costs = query.costs();
  const Range own = candidate.given(query);
  const auto loss_within = [&](Range bases) {
    return kMatchGain * bases.length() - found.gain_within(query, candidate, bases);
  };
  const auto further_loss = [&](Range bases, i64 ends) {
    bases = bases.intersection(own);
    if (bases.length() <= 0) return i64{0};
    const i64 seeds = bases.length() > 2 * kShortestContext ? bases.length() / kShortestContext : 0;
    return std::max<i64>((std::min(ends, bases.length()) + seeds) * costs.substitution() - loss_within(bases), 0);
  };
  Range last;
  i64 lead = 0;
  int own_seeds = 0;
  u64 haplotypes = 0;
  u64 fewest = ~u64{0};
  for (const Stray& stray : query.clues.strays) {
    if (stray.seed.overlap(own) <= 0) continue;
    // The candidate is then the flank of an insertion, and no rival of it.
    if (std::ranges::binary_search(found.vouchers_of(candidate), stray.voucher)) return;
    if (stray.seed != last) {
      if (haplotypes > 0) fewest = std::min(fewest, std::exchange(haplotypes, 0));
      if (stray.seed.begin > 0)
        lead -= stray.seed.begin <= last.end ? costs.substitution()
                                             : further_loss({last.end, stray.seed.begin}, last.end > 0 ? 2 : 1);
      const i64 saved = loss_within({std::max(last.end, stray.seed.begin), std::max(last.end, stray.seed.end)});
      lead += saved;
      own_seeds += saved > 0 ? 1 : 0;
      last = {stray.seed.begin, std::max(last.end, stray.seed.end)};
    }
    haplotypes += stray.haplotypes;
  }
  if (last.end < query.length) lead -= further_loss({last.end, query.length}, 1);
  const float rarity = rarity_of(std::min(fewest, haplotypes), candidate.depth);
  doubts.stray_seeds = own_seeds;
  doubts.stray =
      doubts.scale * (static_cast<float>(lead - (candidate.evidence - candidate.gain)) + candidate.rarity - rarity);
}

}  // namespace

float Divergence::weight() const {
  // At worst one such read in ten is misplaced. Longer copies are rarer.
  constexpr float kMost = -10;
  constexpr float kPerDifference = 30;
  if (excess <= 0) return kImpossible;
  const double pairs = std::max(static_cast<double>(bases) / (2 * kReadLength), 1.0);
  return std::min(kPerDifference * excess - kTopMapq, kMost - 3 * to_decibels(pairs));
}

Doubts Model::own_doubts(const Query& query, const Candidates& found, const Candidate& candidate,
                         int kinds_of_relative) const {
  const i64 bases = candidate.read().length();
  const i64 differences = count_good_differences(query.costs(), found.path_of(candidate));
  Doubts doubts;
  doubts.scale = -to_decibels(chance_of_difference(sample.divergence, candidate.depth, differences, bases)) /
                 static_cast<float>(query.costs().substitution());
  doubts.chance = chance_gain_ - static_cast<float>(candidate.evidence);

  double allowed = 2 * sample.divergence + kAlleleDivergence * (1 + 2.0 / candidate.depth - kinds_of_relative / 3.0);
  if (query.profile->is_for_long_reads) {
    // Their noise differs from read to read, so a read's best part is the measure of its others.
    const Path best = found.path_of(found.all[0]);
    allowed =
        static_cast<double>(count_good_differences(query.costs(), best)) / static_cast<double>(best.read().length()) +
        kAlleleDivergence;
  }
  // An end that no haplotype explains holds two differences at least, or it would not be clipped.
  const int clips = (candidate.begin.read > 0 ? 1 : 0) + (candidate.end.read < query.length ? 1 : 0);
  const i64 hidden = candidate.evidence > candidate.gain ? 0 : 2 * clips;
  doubts.divergence = {bases, static_cast<float>(static_cast<double>(differences + hidden) -
                                                 allowed * std::max(static_cast<double>(bases), kReadLength))};
  return doubts;
}

Doubts Model::doubts(const Query& query, const Candidates& found, const Candidate& candidate) const {
  const Range bases = candidate.given(query);
  const bool has_rivals = std::ranges::any_of(found.all, [&](const Candidate& other) {
    return &other != &candidate && 2 * other.given(query).overlap(bases) > other.read().length();
  });
  const bool has_strays =
      std::ranges::any_of(query.clues.strays, [&](const Stray& stray) { return stray.unplaced.overlap(bases) > 0; });
  Doubts doubts = own_doubts(query, found, candidate, (has_rivals ? 1 : 0) + (has_strays ? 1 : 0));
  doubts.is_in_repeat =
      doubts.divergence.excess > 0 && std::ranges::any_of(query.clues.hits, [&](const Hit& hit) {
        return bases.holds(query.on_strand(hit.stripe.read, hit.is_reverse())) &&
               (hit.strand != candidate.strand || hit.stripe.reference().overlap(candidate.reference()) <= 0);
      });
  const i64 enough = 2 * Locator::kWantedPhrases + static_cast<i64>(candidate.rarity) / query.costs().other_letter();
  const i64 edits = query.clues.listed_within(bases, found.is_cut_short ? 1 : enough);
  const float per_edit = usual_substitution(query, bases);
  const auto behind_by = [&](i64 count) {
    return doubts.scale * (candidate.rarity - static_cast<float>(count) * per_edit);
  };
  doubts.best_unlisted = behind_by(edits);
  // One of a sample shows that loci as good were missed, as when they differ from the read only where it was misread.
  for (const Candidate& other : found.all) {
    if (other.stands_for > 1 && 2 * other.given(query).overlap(bases) > bases.length())
      doubts.best_unlisted =
          std::max(doubts.best_unlisted, doubts.scale * static_cast<float>(other.merit() - candidate.merit()));
  }
  if (std::ranges::any_of(query.clues.listed, &Listed::has_strays))
    doubts.hidden_stray =
        behind_by(query.clues.listed_within(bases, enough, true)) - doubts.scale * rarity_of(1, candidate.depth);
  doubts.unlisted = doubts.best_unlisted + kUnseenCopy;
  if (query.clues.is_mostly_stray(bases)) weigh_strays(query, found, candidate, doubts);
  return doubts;
}

}  // namespace tseed
