#include "core/indexing/sections/stages.hpp"
#include "core/writing/writers.hpp"

namespace tseed {

void build_from_runs(std::unique_ptr<RunStore> runs, const BuildOptions& options, IndexImage& image, const File& output,
                     const Means& means) {
  using Part = RunStore::Part;
  Parameters& parameters = image.parameters();
  runs->seal(parameters);
  options.choose_for_runs(runs->count(Part::kKmers), parameters);
  image.set_allocation_check([&](u64 bytes) { means.memory.require(bytes); });
  IndexWriter writer(output, means.workers);
  const auto write_out = [&](Section first, Section last) {
    for (Section section = first; section <= last; section = next_section(section)) {
      writer.add(section, image.sections()[section]);
      image.borrow(section, {});
    }
  };

  build_presence_filter(*runs, options.filter_bits(parameters), image, means.workers);
  runs->free(Part::kKmers);
  write_out(Section::kPresenceFilter, Section::kPresenceFilter);
  build_locus_breaks(*runs, image, means.workers);
  runs->free(Part::kRepeats);
  runs->free(Part::kBreaks);
  write_out(Section::kBreakBuckets, Section::kRepeatFilter);
  build_phi(*runs, options, image, means);
  runs->free(Part::kTails);
  {
    const PackedVector is_kept = choose_samples(*runs, options, parameters, means);
    build_run_table(*runs, image, means.workers);
    build_samples(*runs, is_kept.view(), image, means.workers);
  }
  runs.reset();

  write_kmer_table(image, means.workers);
  const WalkStarts walk_starts = find_walk_starts(image.sections(), means.workers);
  write_out(Section::kSampledRuns, Section::kPhiShifts);
  build_tunnels(image, means);
  write_out(Section::kKmerIntervals, Section::kKmerToeholds);
  write_text_rows(walk_starts, image, means.workers);
  write_out(Section::kRunBlocks, Section::kSpanRanks);
  write_out(Section::kNodes, Section::kMarks);
  // Most of the file has just been written, and the wait for the disk needs no processor.
  std::future<void> syncing = means.workers.start([&] { output.sync(); });
  write_minimizers(image, means.workers);
  syncing.get();
  writer.finish(image.sections());
}

}  // namespace tseed
