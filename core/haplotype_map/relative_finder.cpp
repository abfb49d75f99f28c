#include "core/haplotype_map/relative_finder.hpp"

#include <cmath>
#include <tuple>

#include "core/haplotype_map/anchor_chain.hpp"

namespace tseed {

i64 RelativeFinder::contested_bases(std::span<const Block> blocks, Likeness likeness, Bounds bounds) {
  // Two counts of one rate seldom lie further apart than so many standard deviations of their difference.
  constexpr double kDeviations = 1.5;
  const double about_as_good = 1 + kDeviations * std::sqrt(2 / static_cast<double>(likeness.differences));
  const auto own_of = [](const Block& block) { return block.own; };
  const auto place_of = [&](const Block& block) { return pair_.forward_reference(block); };
  const auto start_of = [&](const Block& block) { return place_of(block).begin; };
  const auto holds_part_of = [&](auto bases_of, Range bases) {
    return std::ranges::any_of(blocks, [&](const Block& block) { return bases_of(block).overlap(bases) > 0; });
  };
  const Range own = blocks.front().own.hull(blocks.back().own);
  const Range place = place_of(blocks.front()).hull(place_of(blocks.back()));

  others_.clear();
  for (auto anchor = std::ranges::lower_bound(anchors_, own.begin, {}, [](const Block& one) { return one.own.begin; });
       anchor != anchors_.end() && anchor->own.begin < own.end; ++anchor) {
    if (place_of(*anchor).overlap(place) <= 0 && bounds.reference.holds(place_of(*anchor)) &&
        holds_part_of(own_of, anchor->own))
      others_.push_back(*anchor);
  }
  const i64 elsewhere = bases_within(about_as_good * likeness.rate());

  if (by_place_.empty()) {
    by_place_.assign(anchors_.begin(), anchors_.end());
    std::ranges::sort(by_place_, {},
                      [&](const Block& one) { return std::tuple{start_of(one), one.own.begin, one.diagonal}; });
  }
  others_.clear();
  for (auto anchor = std::ranges::lower_bound(by_place_, place.begin, {}, start_of);
       anchor != by_place_.end() && start_of(*anchor) < place.end; ++anchor) {
    if (anchor->own.overlap(own) <= 0 && bounds.own.holds(anchor->own) && holds_part_of(place_of, place_of(*anchor)))
      others_.push_back(*anchor);
  }
  std::ranges::sort(others_, {}, [](const Block& one) { return std::pair{one.own.begin, one.diagonal}; });
  // If these bases fit nowhere else, their order among their neighbours settles a tie for the place.
  return std::min(std::max(elsewhere, bases_within(likeness.rate())), likeness.bases);
}

i64 RelativeFinder::bases_within(double rate) {
  std::vector<Block> chain = best_chain(others_, pair_.catalog()).anchors;
  if (chain.size() < 2) return 0;
  std::vector<Block> blocks{chain[0]};
  aligner_.follow(std::span(chain).subspan(1), blocks);
  const Likeness likeness = likeness_of(pair_, blocks);
  return likeness.rate() <= rate ? likeness.bases : 0;
}

}  // namespace tseed
