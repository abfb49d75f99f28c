#include "core/index/sample_walks.hpp"

#include "core/support/dispatch.hpp"

namespace tseed {

inline void SampleWalks::step() {
  const RankedBits& sampled = samples_.sampled();
  std::array<Walk, kMost>& walks = stepping_.items;
  // The walks that were at the first row of a run, or at a separator. Listing them takes no branch.
  struct Head {
    u32 walk;
    u64 row;
    RunTable::Image image;
  };
  std::array<Head, kMost> heads;
  u32 head_count = 0;
  runs_.follow_each(
      stepping_.count, [&](u32 i) { return walks[i].number; },
      [&](u32 i, RunTable::Image image) {
        heads[head_count] = {i, walks[i].number, image};
        head_count += u32{image.run != RunTable::kInside} | u32{image.letter == kNoBase};
        runs_.prefetch_directory(walks[i].number = image.row);
        ++walks[i].steps;
      });
  for (const Head& head : std::span(heads).first(head_count)) {
    if (head.image.letter != kNoBase) sampled.prefetch_bit(head.image.run);
  }
  while (head_count > 0) {
    const auto& [i, row, image] = heads[--head_count];
    const u64 steps = walks[i].steps - 1;
    if (image.letter == kNoBase) [[unlikely]] {
      arrived_.add({walks[i].owner, samples_.fragment_head(runs_, row) + steps});
    } else if (sampled[image.run]) {
      sampled.prefetch_rank(image.run);
      ranking_.add({walks[i].owner, image.run, steps});
    } else {
      continue;
    }
    walks[i] = walks[--stepping_.count];
  }
}

TSEED_HOT_LOOP std::span<const SampleWalks::Arrival> SampleWalks::advance() {
  const PackedArray& positions = samples_.positions();
  for (const Walk& walk : reading_.take_all()) arrived_.add({walk.owner, {positions[walk.number] + walk.steps}});
  for (Walk walk : ranking_.take_all()) {
    positions.prefetch_item(walk.number = samples_.sampled().rank(walk.number));
    reading_.add(walk);
  }
  step();
  return arrived_.take_all();
}

}  // namespace tseed
