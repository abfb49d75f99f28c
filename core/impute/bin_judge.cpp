#include "core/impute/bin_judge.hpp"

#include <optional>

namespace tseed {
namespace {

/// The chances of the genotypes that a choice's tracks may have mutated to, with their alleles in the choice's order.
std::vector<GenotypeChance> weigh_mutations(const SampleEvidence& sample, u32 bin, const BinEvidence& evidence,
                                            const BinChoice& choice) {
  // Either side may change to any allele. Both may change only to those that fit best.
  constexpr u64 kMostForBoth = 8;
  const std::span<const BinAllele> alleles = sample.panel.alleles_of(bin);
  const u32 ploidy = sample.ploidies[bin];
  const CopyingRates rates(alleles);
  const auto score_of = [&](std::array<u16, 2> pair) {
    double score = evidence.log_likelihood(pair[0], ploidy == 1 ? BinEvidence::kNoRow : pair[1]);
    for (u32 side = 0; side < ploidy; ++side) {
      const u32 own = sample.panel.allele_at(sample.panel.tracks[choice.tracks[side]], bin);
      score += std::log(rates.mutating(own) * rates.share_of(pair[side]) +
                        (pair[side] == own ? 1 - rates.mutating(own) : 0));
    }
    return score;
  };
  std::array<std::vector<std::pair<double, u16>>, 2> options;
  for (u32 side = 0; side < ploidy; ++side) {
    for (u64 allele = 0; allele < alleles.size(); ++allele) {
      if (allele != choice.alleles[side] && (alleles[allele].is_tied() || alleles[choice.alleles[side]].is_tied()))
        continue;
      std::array<u16, 2> pair = choice.alleles;
      pair[side] = static_cast<u16>(allele);
      options[side].emplace_back(-score_of(pair), allele);
    }
    std::ranges::sort(options[side]);
  }
  std::vector<std::pair<std::array<u16, 2>, double>> scored;
  for (u64 first = 0; first < options[0].size(); ++first) {
    const u16 allele = options[0][first].second;
    if (ploidy == 1) scored.push_back({{allele, allele}, -options[0][first].first});
    for (u64 second = 0; second < options[1].size(); ++second) {
      const std::array<u16, 2> pair{allele, options[1][second].second};
      if (std::max(first, second) < kMostForBoth || pair[0] == choice.alleles[0] || pair[1] == choice.alleles[1])
        scored.emplace_back(pair, score_of(pair));
    }
  }
  const double best = std::ranges::max(scored, {}, [](const auto& one) { return one.second; }).second;
  double total = 0;
  for (auto& [pair, score] : scored) total += score = std::exp(score - best);
  std::vector<GenotypeChance> chances;
  chances.reserve(scored.size());
  for (const auto& [pair, likelihood] : scored) chances.push_back({pair, static_cast<float>(likelihood / total)});
  return chances;
}

}  // namespace

void reconsider_bin(const SampleEvidence& sample, u32 bin, std::span<BinChoice> choices) {
  const BinEvidence evidence(sample, bin, choices);
  if (!evidence.has_paralogs()) return;
  choices[bin].alleles =
      std::ranges::max(weigh_mutations(sample, bin, evidence, choices[bin]), {}, &GenotypeChance::chance).alleles;
}

BinJudge::BinJudge(const SampleEvidence& sample, u32 bin, std::span<const BinChoice> choices,
                   std::span<const GenotypeChance> genotypes)
    : sample_(sample),
      panel_(sample.panel),
      bin_(bin),
      ploidy_(sample.ploidies[bin]),
      choice_(choices[bin]),
      evidence_(sample, bin, choices),
      genotypes_(genotypes) {
  if (evidence_.has_paralogs()) mutations_ = weigh_mutations(sample, bin, evidence_, choice_);
}

double BinJudge::misfit() const {
  double sum = 0;
  for (u32 side = 0; side < ploidy_; ++side) sum += evidence_.misfit(choice_.alleles[side], other_row(side));
  return sum / ploidy_;
}

template <class IsLike>
double BinJudge::chance_of_others(IsLike is_like) const {
  const auto chance_in = [&](std::span<const GenotypeChance> genotypes) {
    double like = 0;
    for (const GenotypeChance& genotype : genotypes) like += is_like(genotype.alleles) ? genotype.chance : 0;
    return std::max(1 - like, 0.0);
  };
  return chance_in(genotypes_) + (mutations_.empty() ? 0 : chance_in(mutations_));
}

double BinJudge::dropout(bool is_homozygous) const {
  // Counting copies takes about twice the depth that it takes to see one.
  if (evidence_.has_paralogs() || panel_.has_tied_allele(bin_)) return std::sqrt(sample_.dropout_at(bin_));
  return is_homozygous && ploidy_ == 2 ? sample_.dropout_at(bin_) / 2 : 0;
}

double BinJudge::error() const {
  return dropout(choice_.alleles[0] == choice_.alleles[1]) +
         std::max(misfit(), chance_of_others([&](std::array<u16, 2> alleles) {
                    return std::ranges::is_permutation(alleles, choice_.alleles);
                  }));
}

double BinJudge::error_of(const BinVariant& variant, u32 side) const {
  const std::span<const BinAllele> alleles = panel_.alleles_of(bin_);
  std::vector<std::optional<bool>> has_it(alleles.size());
  const auto copies_in = [&](std::array<u16, 2> pair) {
    for (const u16 allele : pair) {
      if (!has_it[allele]) has_it[allele] = std::ranges::count(panel_.variants_of(alleles[allele]), variant) > 0;
    }
    return int{*has_it[pair[0]]} + int{*has_it[pair[1]]};
  };
  const int copies = copies_in(choice_.alleles);
  // A variant whose own markers are contradicted is as likely wrong as not.
  return chance_of_others([&](std::array<u16, 2> pair) { return copies_in(pair) == copies; }) + dropout(copies == 2) +
         evidence_.misfit(choice_.alleles[side], other_row(side), variant.inserted) / 2;
}

}  // namespace tseed
