#include "core/impute/mosaic_finder.hpp"

#include <map>
#include <numeric>

namespace tseed {
namespace {

/// Stands for 0, where that could leave no path at all.
constexpr float kNextToNever = 1e-30F;
constexpr double kLeastLikelihood = 1e-100;

/// Turns logarithms into likelihoods, of which the greatest is 1.
void exponentiate(std::span<double> values) {
  const double most = std::ranges::max(values);
  for (double& value : values) value = std::max(std::exp(value - most), kLeastLikelihood);
}

/// The numbers of the greatest values, in no order. Of equal ones the first are taken.
std::vector<u32> greatest(std::span<const double> values, u64 count) {
  std::vector<u32> numbers(values.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  if (count >= values.size()) return numbers;
  std::nth_element(numbers.begin(), numbers.begin() + static_cast<i64>(count), numbers.end(), [&](u32 one, u32 other) {
    return values[one] > values[other] || (values[one] == values[other] && one < other);
  });
  return {numbers.begin(), numbers.begin() + static_cast<i64>(count)};
}

void sort_uniquely(std::vector<u32>& numbers) {
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

}  // namespace

FoundMosaics MosaicFinder::find(Range bins, Range counted, u32 ploidy) {
  bins_ = bins;
  ploidy_ = ploidy;
  tracks_ = panel_.tracks_in(bins);
  evidence_.clear();
  steps_.resize(bins.length());
  promises_.assign(bins.length(), {});
  shortlists_.resize(bins.length());
  for (u64 step = 0; step < steps_.size(); ++step) {
    evidence_.emplace_back(sample_, bin_of(step), ploidy, tracks_);
    list_states(step);
  }
  if (ploidy == 2 && tracks_.size() > most_tracks_) cut_down_states();
  for (u64 step = 0; step < steps_.size(); ++step) make_shortlist(step);

  FoundMosaics found;
  found.choices.resize(steps_.size());
  std::vector<std::vector<GenotypeChance>> genotypes(steps_.size());
  std::map<u32, double> followed;
  hmm_.run(steps_, ploidy, [&](u64 step, std::span<const double> posterior, std::array<u32, 2> states) {
    genotypes[step] = genotypes_at(step, posterior);
    found.choices[step] = choose(step, genotypes[step], states);
    const u32 bin = bin_of(step);
    if (!found.choices[step].is_known || !counted.holds({bin, bin + 1})) return;
    const u64 others = posterior.size() / steps_[step].states.size();
    for (const double* first = posterior.data(); const HmmStep::State& state : steps_[step].states) {
      followed[state.track] += panel_.bins[bin].length * std::reduce(first, first + others);
      first += others;
    }
  });
  found.genotypes.reset();
  for (const std::vector<GenotypeChance>& some : genotypes) found.genotypes.append_list(some);
  found.followed.assign(followed.begin(), followed.end());
  return found;
}

void MosaicFinder::list_states(u64 step) {
  const u32 bin = bin_of(step);
  const std::span<const BinAllele> alleles = panel_.alleles_of(bin);
  const CopyingRates rates(alleles);
  const auto leaving = static_cast<float>(rates.switching());
  const auto arriving = static_cast<float>(1 / rates.tracks());
  std::vector<HmmStep::State>& states = steps_[step].states;
  states.clear();
  states.reserve(static_cast<u64>(rates.tracks()));
  for (u64 rank = 0; rank < tracks_.size(); ++rank) {
    const Track& track = panel_.tracks[tracks_[rank]];
    if (!track.has(bin)) continue;
    const u32 allele = panel_.allele_at(track, bin);
    states.push_back({tracks_[rank], evidence_[step].row_of(rank, allele),
                      bin + 1 == track.end_bin ? 1 : (alleles[allele].ends_inside != 0 ? kNextToNever : leaving),
                      alleles[allele].starts_inside != 0 ? kNextToNever : arriving});
  }
}

/// Gives a step the emissions of one mosaic, if the other has each row with some chance.
void MosaicFinder::score_beside(u64 step, std::span<const double> others) {
  constexpr u64 kMostOthers = 6;
  const BinEvidence& evidence = evidence_[step];
  const std::vector<u32> likely = greatest(others, kMostOthers);
  std::vector<double> of_pairs;
  for (u32 row = 0; row < evidence.row_count(); ++row) {
    for (const u32 other : likely) of_pairs.push_back(evidence.log_likelihood(row, other) + std::log(others[other]));
  }
  exponentiate(of_pairs);
  promises_[step].resize(evidence.row_count());
  steps_[step].rows = evidence.row_count();
  steps_[step].emissions.resize(evidence.row_count());
  for (u32 row = 0; row < evidence.row_count(); ++row) {
    const double* first = &of_pairs[row * likely.size()];
    steps_[step].emissions[row] = std::reduce(first, first + likely.size());
    promises_[step][row] = std::max(promises_[step][row], steps_[step].emissions[row]);
  }
}

/// Each mosaic in turn is inferred alone, beside what the last one may be. That takes time in line with the tracks.
void MosaicFinder::cut_down_states() {
  constexpr int kRounds = 3;
  std::vector<std::vector<u32>> kept(steps_.size());
  std::vector<double> of_rows;
  const auto score_beside_states = [&](u64 step, auto chance_of) {
    of_rows.assign(evidence_[step].row_count(), 0);
    for (u64 state = 0; state < steps_[step].states.size(); ++state)
      of_rows[steps_[step].states[state].row] += chance_of(state);
  };
  std::vector<std::vector<double>> others(steps_.size());
  for (u64 step = 0; step < steps_.size(); ++step) {
    score_beside_states(step, [&](u64) { return 1 / static_cast<double>(steps_[step].states.size()); });
    others[step] = of_rows;
  }
  for (int round = 0; round < kRounds; ++round) {
    for (u64 step = 0; step < steps_.size(); ++step) score_beside(step, others[step]);
    hmm_.run(steps_, 1, [&](u64 step, std::span<const double> posterior, std::array<u32, 2> /*states*/) {
      score_beside_states(step, [&](u64 state) { return posterior[state]; });
      others[step] = of_rows;
      if (round + 2 >= kRounds)
        std::ranges::copy(greatest(posterior, most_tracks_ / 2), std::back_inserter(kept[step]));
    });
  }
  for (u64 step = 0; step < steps_.size(); ++step) {
    // The reference is tied nowhere.
    kept[step].push_back(0);
    sort_uniquely(kept[step]);
    std::vector<HmmStep::State>& states = steps_[step].states;
    for (u64 i = 0; i < kept[step].size(); ++i) states[i] = states[kept[step][i]];
    states.resize(kept[step].size());
  }
}

void MosaicFinder::make_shortlist(u64 step) {
  const BinEvidence& evidence = evidence_[step];
  Shortlist& list = shortlists_[step];
  HmmStep& hmm_step = steps_[step];
  const bool is_cut = !promises_[step].empty();
  list.rows =
      is_cut ? greatest(promises_[step], evidence.rows_are_alleles() ? most_tracks_ / 2 : 0) : std::vector<u32>();
  for (const HmmStep::State& state : hmm_step.states) list.rows.push_back(state.row);
  sort_uniquely(list.rows);
  for (HmmStep::State& state : hmm_step.states)
    state.row = static_cast<u32>(std::ranges::lower_bound(list.rows, state.row) - list.rows.begin());

  const u64 count = list.rows.size();
  list.likelihoods.resize(ploidy_ == 1 ? count : count * count);
  for (u64 first = 0; first < count; ++first) {
    if (ploidy_ == 1) list.likelihoods[first] = evidence.log_likelihood(list.rows[first], BinEvidence::kNoRow);
    for (u64 second = 0; ploidy_ == 2 && second <= first; ++second)
      list.likelihoods[first * count + second] = list.likelihoods[second * count + first] =
          evidence.log_likelihood(list.rows[first], list.rows[second]);
  }
  exponentiate(list.likelihoods);

  const CopyingRates rates(panel_.alleles_of(bin_of(step)));
  list.shares_of_mutations.clear();
  list.mutation_rates.clear();
  for (const u32 row : list.rows) {
    // A row that spans paralogs is mutated later, in one of them at a time.
    list.shares_of_mutations.push_back(evidence.rows_are_alleles() ? rates.share_of(row) : 0);
    list.mutation_rates.push_back(evidence.rows_are_alleles() ? rates.mutating(row) : 0);
  }
  hmm_step.rows = static_cast<u32>(count);
  mutate(list, false, list.likelihoods, hmm_step.emissions);
}

/// Forward, it takes chances of the tracks' rows to those of the mosaics'. Backward, it takes likelihoods the other
/// way.
void MosaicFinder::mutate(const Shortlist& list, bool is_forward, std::span<const double> in,
                          std::vector<double>& out) {
  const double possible = std::reduce(list.shares_of_mutations.begin(), list.shares_of_mutations.end());
  mixing_.gives = is_forward ? list.mutation_rates : list.shares_of_mutations;
  mixing_.items.clear();
  for (u32 row = 0; row < list.rows.size(); ++row)
    mixing_.items.push_back({row, 1 - list.mutation_rates[row] * possible,
                             is_forward ? list.shares_of_mutations[row] : list.mutation_rates[row]});
  mixing_.apply(ploidy_, in, out);
}

std::vector<GenotypeChance> MosaicFinder::genotypes_at(u64 step, std::span<const double> posterior) {
  const HmmStep& hmm_step = steps_[step];
  const Shortlist& list = shortlists_[step];
  const u64 columns = ploidy_ == 1 ? 1 : hmm_step.rows;
  // What all the other bins tell of the tracks' rows, and so of the mosaics'.
  std::vector<double> priors(hmm_step.emissions.size());
  const double* chance = posterior.data();
  for (const HmmStep::State& first : hmm_step.states) {
    if (ploidy_ == 1) priors[first.row] += *chance++;
    for (u64 second = 0; ploidy_ == 2 && second < hmm_step.states.size(); ++second)
      priors[first.row * columns + hmm_step.states[second].row] += *chance++;
  }
  std::ranges::transform(priors, hmm_step.emissions, priors.begin(), std::divides());
  std::vector<double> mutated;
  mutate(list, true, priors, mutated);
  std::map<std::array<u16, 2>, double> chances;
  const auto allele_of = [&](u64 row) { return static_cast<u16>(evidence_[step].allele_of(list.rows[row])); };
  for (u64 cell = 0; cell < mutated.size(); ++cell) {
    const double of_cell = mutated[cell] * list.likelihoods[cell];
    if (of_cell < FoundMosaics::kLeastChance) continue;
    const u16 first = allele_of(cell / columns);
    const u16 second = ploidy_ == 1 ? first : allele_of(cell % columns);
    chances[{std::min(first, second), std::max(first, second)}] += of_cell;
  }
  std::vector<GenotypeChance> genotypes;
  genotypes.reserve(chances.size());
  for (const auto& [alleles, sum] : chances) genotypes.push_back({alleles, static_cast<float>(sum)});
  return genotypes;
}

/// The likeliest genotype that leaves the path's tied alleles as they are, with the phase that is nearest the path's.
BinChoice MosaicFinder::choose(u64 step, std::span<const GenotypeChance> genotypes, std::array<u32, 2> states) const {
  const u32 bin = bin_of(step);
  const std::span<const BinAllele> alleles = panel_.alleles_of(bin);
  BinChoice choice{{}, {tracks_[0], tracks_[0]}, sample_.depths.at(bin) > 0};
  if (!choice.is_known) return choice;
  for (u32 side = 0; side < 2; ++side) {
    choice.tracks[side] = steps_[step].states[states[side % ploidy_]].track;
    choice.alleles[side] = static_cast<u16>(panel_.allele_at(panel_.tracks[choice.tracks[side]], bin));
  }
  const std::array<u16, 2> of_path = choice.alleles;
  std::pair<float, int> best{0, 0};
  for (const GenotypeChance& genotype : genotypes) {
    for (const std::array<u16, 2>& order : {genotype.alleles, {genotype.alleles[1], genotype.alleles[0]}}) {
      const auto may_change = [&](u32 side) {
        return order[side] == of_path[side] || (!alleles[order[side]].is_tied() && !alleles[of_path[side]].is_tied());
      };
      const std::pair<float, int> merit{genotype.chance, int{order[0] == of_path[0]} + int{order[1] == of_path[1]}};
      if (!may_change(0) || !may_change(1) || merit <= best) continue;
      best = merit;
      choice.alleles = order;
    }
  }
  return choice;
}

}  // namespace tseed
