#include "core/indexing/position_sorter.hpp"
#include "core/indexing/stages.hpp"

namespace tseed {

namespace {

u64 sorting_bytes(const Means& means) { return PositionSorter::share_of(means.memory.spare()); }

}  // namespace

void build_head_samples(const RunStore& runs, IndexImage& image, const Means& means) {
  const Parameters& parameters = image.parameters();
  Spool<PositionSorter::Item> kept(means.scratch_directory);
  {
    PositionSorter heads(means.scratch_directory, parameters.bwt_runs, sorting_bytes(means), means.workers);
    u64 row = 0;
    runs.for_each_run([&](const SampledRun& run) {
      // A walk cannot go on past the start of a fragment, so each of those has its sample.
      if (run.letter == kNoBase) {
        kept.push_back({run.first, row});
      } else {
        heads.add({run.first, row});
      }
      row += run.rows;
    });
    u64 last_kept = 0;
    heads.for_each([&](PositionSorter::Item head) {
      if (head.position - last_kept <= parameters.sample_spacing) return;
      kept.push_back(head);
      last_kept = head.position;
    });
  }
  write_samples(
      [&](const auto& add) { kept.for_each([&](PositionSorter::Item head) { add(head.value, {head.position}); }); },
      image);
}

void build_phi(const RunStore& runs, IndexImage& image, const Means& means) {
  const u64 length = image.parameters().text_length;
  PositionSorter tails(means.scratch_directory, image.parameters().bwt_runs, sorting_bytes(means), means.workers);
  u64 tail = 0;
  runs.for_each_run([&](const SampledRun& run) {
    if (tail != 0) tails.add({tail, (run.first + length - tail) % length});
    tail = run.last;
  });
  // The last row has none below it.
  tails.add({tail, 0});
  write_phi(
      [&](const auto& add) { tails.for_each([&](PositionSorter::Item item) { add(item.position, item.value); }); },
      image);
}

}  // namespace tseed
