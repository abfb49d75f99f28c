#include "core/impute/mosaic_hmm.hpp"

#include <numeric>

namespace tseed {
namespace {

void scale_to_one(std::span<double> values) {
  const double factor = 1 / std::reduce(values.begin(), values.end());
  for (double& value : values) value *= factor;
}

}  // namespace

void Mixing::apply_to_rows(std::span<const double> in, u64 columns, std::vector<double>& out) {
  given_.assign(columns, 0);
  for (u64 row = 0; row < gives.size(); ++row) {
    for (u64 column = 0; column < columns; ++column) given_[column] += gives[row] * in[row * columns + column];
  }
  out.resize(items.size() * columns);
  for (u64 row = 0; row < items.size(); ++row) {
    const Item item = items[row];
    for (u64 column = 0; column < columns; ++column)
      out[row * columns + column] = item.keeps * in[item.source * columns + column] + item.takes * given_[column];
  }
}

void Mixing::apply(u32 ploidy, std::span<const double> in, std::vector<double>& out) {
  if (ploidy == 1) {
    const double given = std::transform_reduce(gives.begin(), gives.end(), in.begin(), 0.0);
    out.resize(items.size());
    std::ranges::transform(items, out.begin(),
                           [&](const Item& item) { return item.keeps * in[item.source] + item.takes * given; });
    return;
  }
  apply_to_rows(in, gives.size(), half_);
  turned_.resize(half_.size());
  for (u64 row = 0; row < items.size(); ++row) {
    for (u64 column = 0; column < gives.size(); ++column)
      turned_[column * items.size() + row] = half_[row * gives.size() + column];
  }
  apply_to_rows(turned_, items.size(), out);
}

void MosaicHmm::link(const HmmStep& from, const HmmStep& to, bool is_forward) {
  mixing_.gives.resize(from.states.size());
  for (u64 i = 0; i < from.states.size(); ++i)
    mixing_.gives[i] = is_forward ? from.states[i].leaving : from.states[i].arriving;
  mixing_.items.resize(to.states.size());
  u32 source = 0;
  for (u64 i = 0; i < to.states.size(); ++i) {
    const HmmStep::State& state = to.states[i];
    while (source + 1 < from.states.size() && from.states[source].track < state.track) ++source;
    const double leaving = is_forward ? from.states[source].leaving : state.leaving;
    mixing_.items[i] = {source, from.states[source].track == state.track ? 1 - leaving : 0,
                        is_forward ? state.arriving : state.leaving};
  }
}

void MosaicHmm::emit(const HmmStep& step, std::vector<double>& values) const {
  double* value = values.data();
  for (u64 first = 0; first < (ploidy_ == 1 ? 1 : step.states.size()); ++first) {
    const double* emissions = step.emissions.data() + (ploidy_ == 1 ? 0 : u64{step.states[first].row} * step.rows);
    for (const HmmStep::State& second : step.states) *value++ *= emissions[second.row];
  }
  scale_to_one(values);
}

std::array<u32, 2> MosaicHmm::best_states(const HmmStep& step, std::span<const double> forward, const HmmStep* next,
                                          std::array<u32, 2> next_states) const {
  const auto chance_of_going_on = [&](u64 state, u32 side) -> double {
    if (next == nullptr || side >= ploidy_) return 1;
    const HmmStep::State& from = step.states[state];
    const HmmStep::State& to = next->states[next_states[side]];
    return double{from.leaving} * to.arriving + (from.track == to.track ? 1 - double{from.leaving} : 0);
  };
  std::vector<double> of_second(ploidy_ == 1 ? 1 : step.states.size());
  for (u64 second = 0; second < of_second.size(); ++second) of_second[second] = chance_of_going_on(second, 1);
  std::array<u32, 2> best{};
  double most = -1;
  for (u32 first = 0; first < step.states.size(); ++first) {
    const double of_first = chance_of_going_on(first, 0);
    for (u32 second = 0; second < of_second.size(); ++second) {
      const double chance = forward[first * of_second.size() + second] * of_first * of_second[second];
      if (chance <= most) continue;
      most = chance;
      best = {first, second};
    }
  }
  return best;
}

void MosaicHmm::run(std::span<const HmmStep> steps, u32 ploidy, const Visit& visit) {
  ploidy_ = ploidy;
  const auto cell_count = [&](const HmmStep& step) {
    return step.states.size() * (ploidy == 1 ? 1 : step.states.size());
  };
  forward_.resize(std::max(forward_.size(), steps.size()));
  forward_[0].assign(cell_count(steps[0]), 1);
  for (u64 at = 0; at < steps.size(); ++at) {
    if (at > 0) {
      link(steps[at - 1], steps[at], true);
      mixing_.apply(ploidy, forward_[at - 1], forward_[at]);
    }
    emit(steps[at], forward_[at]);
  }
  backward_.assign(cell_count(steps.back()), 1);
  std::array<u32, 2> states{};
  for (u64 at = steps.size(); at-- > 0;) {
    states = best_states(steps[at], forward_[at], at + 1 < steps.size() ? &steps[at + 1] : nullptr, states);
    std::ranges::transform(forward_[at], backward_, forward_[at].begin(), std::multiplies());
    scale_to_one(forward_[at]);
    visit(at, forward_[at], states);
    if (at == 0) break;
    emit(steps[at], backward_);
    link(steps[at], steps[at - 1], false);
    mixing_.apply(ploidy, backward_, scratch_);
    std::swap(backward_, scratch_);
  }
}

}  // namespace tseed
