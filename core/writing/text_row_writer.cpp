#include <mutex>

#include "core/index/text_rows.hpp"
#include "core/index/text_walker.hpp"
#include "core/writing/writers.hpp"

namespace tseed {
namespace {

/// Enough that a task's last walks, which no longer have company, take little of its time.
constexpr u64 kWalksPerTask = u64{8} * kTextWalksSideBySide;

/// The first rows of each base are those that a separator follows, and the top one starts a run.
PackedVector find_fragment_ends(const Sections& sections) {
  const Catalog catalog(sections);
  const RunTable runs(sections);
  const Samples samples(sections, runs);
  PackedVector ends(sections.parameters.fragments, sections.parameters.position_bits);
  for (u32 base = 0; base < kBaseCount; ++base) {
    const u64 top = runs.base_interval(base).begin;
    TextPos position;
    for (u64 row = top, end = runs.image_of_next(runs.locate(0), base); row < end; ++row) {
      position = row == top ? samples.walk_to_sample(runs, row) : samples.below(position, runs, row);
      if (position.value < forward_length(sections.parameters.text_length))
        ends.set(catalog.fragment_at(position.value), row);
    }
  }
  return ends;
}

u64 position_of(const LocatedRow& start) { return start.position.value; }

/// The first sampled run of some evenly spread blocks. About half of them lie on the forward strand.
std::vector<LocatedRow> find_inner_starts(const Sections& sections, u64 blocks) {
  const RunTable runs(sections);
  const Samples samples(sections, runs);
  std::vector<LocatedRow> starts;
  for (u64 row = 0; row < runs.row_count(); row += divide_up(runs.row_count(), blocks)) {
    const RunTable::Spot spot = runs.locate(row);
    for (u32 run = 0; run < RunBlock::kRuns; ++run) {
      const std::optional<TextPos> position = samples.sample_of(runs.first_run(spot.block) + run);
      if (!position) continue;
      if (position->value < forward_length(sections.parameters.text_length))
        starts.push_back({row - spot.offset + spot.block->bounds[run], *position});
      break;
    }
  }
  std::ranges::sort(starts, {}, position_of);
  starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
  return starts;
}

/// A walk from a known row leftward, as far as no other walk goes.
struct Stint {
  TextWalk walk;
  u64 last_position;
};

/// They are numbered: first those from the fragments' ends, and then the inner ones.
Stint stint_of(const WalkStarts& starts, const Catalog& catalog, u64 number) {
  const PackedArray ends = starts.fragment_ends.view();
  const LocatedRow start = number < ends.size() ? LocatedRow{ends[number], {catalog.fragment(number).end - 1}}
                                                : starts.inner[number - ends.size()];
  const u64 position = position_of(start);
  const auto own = std::ranges::lower_bound(starts.inner, position, {}, position_of);
  const u64 fragment_start = catalog.fragment(catalog.fragment_at(position)).start;
  return {{start.row, position, position + 1, nullptr},
          std::max(fragment_start, own == starts.inner.begin() ? 0 : position_of(*std::prev(own)) + 1)};
}

}  // namespace

WalkStarts find_walk_starts(const Sections& sections, const Workers& workers) {
  constexpr u64 kTasksPerThread = 16;
  return {find_fragment_ends(sections),
          find_inner_starts(sections, 2 * kWalksPerTask * kTasksPerThread * workers.threads())};
}

void write_text_rows(const WalkStarts& starts, IndexImage& image, const Workers& workers) {
  Parameters& parameters = image.parameters();
  // They take a hundredth of the room that the runs do, or less.
  constexpr u64 kRunsPerRow = 128;
  constexpr u64 kLeastSpacing = 256;
  const u64 spacing = parameters.text_row_spacing = std::bit_ceil(
      std::max(kLeastSpacing, forward_length(parameters.text_length) / divide_up(parameters.bwt_runs, kRunsPerRow)));
  PackedVector& rows = image.put_positions(Section::kTextRows, TextRows::count(parameters));
  const TextStructures structures(image.sections());
  for (u64 number = 0; number < parameters.fragments; ++number) rows.set(number, starts.fragment_ends.view()[number]);

  std::mutex rows_lock;
  const u64 count = parameters.fragments + starts.inner.size();
  workers.run_ranges("sampling the text", count, kWalksPerTask, [&](u64 begin, u64 end) {
    std::vector<Stint> stints;
    for (u64 number = begin; number < end; ++number) stints.push_back(stint_of(starts, structures.catalog, number));
    std::vector<TextWalk> walks;
    while (true) {
      for (Stint& stint : stints) stint.walk.stop = (stint.walk.stop - 1) / spacing * spacing;
      std::erase_if(stints, [](const Stint& stint) { return stint.walk.stop < stint.last_position; });
      if (stints.empty()) return;
      walks.resize(stints.size());
      std::ranges::transform(stints, walks.begin(), &Stint::walk);
      walk_text(structures, walks);
      const std::lock_guard guard(rows_lock);
      for (u64 i = 0; i < walks.size(); ++i) {
        stints[i].walk = walks[i];
        rows.set(parameters.fragments + walks[i].position / spacing, walks[i].row);
      }
    }
  });
}

}  // namespace tseed
