#include <mutex>

#include "core/index/text_rows.hpp"
#include "core/index/text_walker.hpp"
#include "core/writing/writers.hpp"

namespace tseed {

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

void write_text_rows(const PackedVector& fragment_ends, IndexImage& image, const Workers& workers) {
  Parameters& parameters = image.parameters();
  // They take a hundredth of the room that the runs do, or less.
  constexpr u64 kRunsPerRow = 128;
  constexpr u64 kLeastSpacing = 256;
  const u64 spacing = parameters.text_row_spacing = std::bit_ceil(
      std::max(kLeastSpacing, forward_length(parameters.text_length) / divide_up(parameters.bwt_runs, kRunsPerRow)));
  PackedVector& rows = image.put_positions(Section::kTextRows, TextRows::count(parameters));
  const TextStructures structures(image.sections());
  const Catalog& catalog = structures.catalog;

  std::mutex rows_lock;
  const u64 group = std::clamp<u64>(divide_up(parameters.fragments, workers.threads()), 1, kTextWalksSideBySide);
  workers.run_ranges("sampling the text", parameters.fragments, group, [&](u64 begin, u64 end) {
    std::vector<TextWalk> walks;
    std::vector<u64> starts;
    std::unique_lock lock(rows_lock);
    for (u64 number = begin; number < end; ++number) {
      const Catalog::Fragment fragment = catalog.fragment(number);
      rows.set(number, fragment_ends.view()[number]);
      walks.push_back({fragment_ends.view()[number], fragment.end - 1, fragment.end, nullptr});
      starts.push_back(fragment.start);
    }
    while (true) {
      for (u64 i = walks.size(); i-- > 0;) {
        walks[i].stop = (walks[i].stop - 1) / spacing * spacing;
        if (walks[i].stop >= starts[i]) continue;
        walks.erase(walks.begin() + static_cast<i64>(i));
        starts.erase(starts.begin() + static_cast<i64>(i));
      }
      if (walks.empty()) return;
      lock.unlock();
      walk_text(structures, walks);
      lock.lock();
      for (const TextWalk& walk : walks) rows.set(parameters.fragments + walk.position / spacing, walk.row);
    }
  });
}

}  // namespace tseed
