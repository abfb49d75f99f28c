#include "core/indexing/stages.hpp"

namespace tseed {

void build_from_runs(std::unique_ptr<RunStore> runs, const BuildOptions& options, IndexImage& image,
                     SectionStore& store, const Means& means) {
  Parameters& parameters = image.parameters();
  runs->for_each_run([&](const SampledRun& run) {
    ++parameters.bwt_runs;
    parameters.base_rows[run.first_base] += run.rows;
  });
  options.choose_parameters(runs->context_count(), parameters);
  image.set_allocation_check([&](u64 bytes) { means.memory.require(bytes); });

  means.workers.run("listing repeats", 2, [&](u64 task) {
    if (task == 0) {
      build_presence_filter(*runs, image);
    } else {
      build_locus_breaks(*runs, image);
    }
  });
  store.take(image, Section::kPresenceFilter, Section::kPresenceFilter);
  store.take(image, Section::kBreakBuckets, Section::kRepeatFilter);

  build_phi(*runs, image, means);
  means.workers.report("building the run table", 0, 1);
  write_run_table(
      [&](const auto& add) { runs->for_each_run([&](const SampledRun& run) { add(run.letter, run.rows); }); }, image);
  build_head_samples(*runs, image, means);
  runs.reset();
  write_kmer_table(image, means.workers);
  const PackedVector fragment_ends = find_fragment_ends(image.sections());
  store.take(image, Section::kSampledRuns, Section::kPhiShifts);

  build_tunnels(image, means);
  store.take(image, Section::kKmerIntervals, Section::kKmerToeholds);
  write_text_rows(fragment_ends, image, means.workers);
  store.take(image, Section::kRunBlocks, Section::kSpanRanks);
  store.take(image, Section::kNodes, Section::kMarks);
  write_anchors(image, means.workers);
}

}  // namespace tseed
