#include "core/indexing/sections/stages.hpp"
#include "core/indexing/tools/distribution.hpp"
#include "core/writing/writers.hpp"

namespace tseed {
namespace {

constexpr const char* kSamplingStage = "sampling positions";

/// Calls list(reader, slice, add) to have add(position, value) called for each run, and use(bin, some in order).
template <class List, class Use>
void sort_by_position(const RunStore& runs, const Distribution& bins, const Means& means, List list, Use use) {
  const auto make = [&](u64 first, u64 end, Range cells, auto emit) {
    RunStore::Reader reader(runs);
    std::vector<PositionItem> chosen;
    for (u64 slice = first; slice < end; ++slice) {
      // Whether an item belongs to the pass cannot be guessed, so they are chosen without a branch.
      chosen.resize(runs.run_count(slice) + 1);
      u64 count = 0;
      list(reader, slice, [&](u64 position, u64 value) {
        chosen[count] = {position, value};
        count += u64{runs.cell_of(position) - cells.begin < static_cast<u64>(cells.length())};
      });
      for (const PositionItem& item : std::span(chosen).first(count)) emit(runs.cell_of(item.key), item);
    }
  };
  bins.sort<PositionItem>(kSamplingStage, runs.slice_count(), means, make,
                          [&](u64 bin, std::span<const PositionItem> items, u32) { use(bin, items); });
}

}  // namespace

void build_phi(const RunStore& runs, const BuildOptions& options, IndexImage& image, const Means& means) {
  const u64 length = image.parameters().text_length;
  const u64 short_stretch = options.short_phi_stretch(image.parameters());
  const Distribution bins(runs.cell_sizes(RunStore::Part::kTails), options.bin_items, kFewestSamplingPasses);
  SliceFile kept(means.scratch_directory);
  kept.set_slice_count(bins.bin_count());
  const auto list = [&](RunStore::Reader& reader, u64 slice, auto add) {
    const std::span<const u64> heads = reader.heads(slice);
    const std::span<const u64> tails = reader.tails(slice);
    for (u64 i = 0; i < tails.size(); ++i) {
      const u64 below = i + 1 < heads.size() ? heads[i + 1] : runs.next_head(slice);
      // The last row has none below it.
      add(tails[i], below == 0 ? 0 : below - tails[i] + (below < tails[i] ? length : 0));
    }
  };
  sort_by_position(runs, bins, means, list, [&](u64 bin, std::span<const PositionItem> stretches) {
    std::vector<PositionItem> thinned;
    for (u64 i = 0; i < stretches.size(); ++i) {
      const bool is_short = i + 1 < stretches.size() && stretches[i + 1].key - stretches[i].key <= short_stretch;
      const u64 shift = is_short ? 0 : u64{stretches[i].value};
      if (thinned.empty() || thinned.back().value != shift) thinned.push_back({stretches[i].key, shift});
    }
    kept.write(bin, thinned);
  });
  write_phi(
      [&](const auto& add) { kept.for_each<PositionItem>([&](PositionItem item) { add(item.key, item.value); }); },
      image);
}

PackedVector choose_samples(const RunStore& runs, const BuildOptions& options, const Parameters& parameters,
                            const Means& means) {
  PackedVector is_kept(parameters.bwt_runs, 1);
  const auto list = [&](RunStore::Reader& reader, u64 slice, auto add) {
    u64 run = runs.first_run(slice);
    for (const u64 head : reader.heads(slice)) add(head, run++);
  };
  const Distribution bins(runs.cell_sizes(RunStore::Part::kHeads), options.bin_items, kFewestSamplingPasses);
  sort_by_position(runs, bins, means, list, [&](u64, std::span<const PositionItem> heads) {
    std::vector<u64> kept;
    u64 next = 0;
    for (const PositionItem& head : heads) {
      if (head.key < next) continue;
      is_kept.view().prefetch_item(kept.emplace_back(head.value));
      next = head.key + parameters.sample_spacing + 1;
    }
    for (const u64 run : kept) is_kept.set_shared(run, 1);
  });
  return is_kept;
}

void build_run_table(const RunStore& runs, IndexImage& image, const Workers& workers) {
  // A part reads the slices at its ends too, so it should have several.
  constexpr u64 kSlicesPerPart = 8;
  const u64 spans =
      divide_up(RunTable::span_count(image.parameters().rows()), divide_up(runs.slice_count(), kSlicesPerPart));
  const auto replay = [&](u64 part, const auto& add) {
    const u64 begin = part * spans * RunTable::kSpanRows;
    const u64 end = begin + spans * RunTable::kSpanRows;
    RunStore::Reader reader(runs);
    for (u64 slice = runs.slice_at(begin); slice < runs.slice_count() && runs.first_row(slice) < end; ++slice) {
      u64 row = runs.first_row(slice);
      for (const auto [rows, letter] : reader.runs(slice)) {
        if (row + rows > begin && row < end) add(letter, std::min<u64>(row + rows, end) - std::max(row, begin));
        row += rows;
      }
    }
  };
  write_run_table(replay, spans, image, workers);
}

void build_samples(const RunStore& runs, const PackedArray& is_kept, IndexImage& image, const Workers& workers) {
  constexpr u64 kSlicesPerPart = 8;
  const auto replay = [&](u64 part, const auto& add) {
    RunStore::Reader reader(runs);
    for (u64 slice = part * kSlicesPerPart; slice < std::min(runs.slice_count(), (part + 1) * kSlicesPerPart);
         ++slice) {
      const auto own = reader.runs(slice);
      const std::span<const u64> heads = reader.heads(slice);
      for (u64 i = 0, row = runs.first_row(slice); i < own.size(); row += own[i++].rows) {
        // A walk cannot go on past the start of a fragment, so each of those has its sample.
        if (own[i].letter == kNoBase || is_kept[runs.first_run(slice) + i] != 0) add(row, {heads[i]});
      }
    }
  };
  write_samples(replay, divide_up(runs.slice_count(), kSlicesPerPart), image, workers);
}

}  // namespace tseed
