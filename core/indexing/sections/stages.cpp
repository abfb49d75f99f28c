#include "core/indexing/sections/stages.hpp"
#include "core/writing/note_writer.hpp"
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
  const auto write_through = [&](Section last) { writer.add_through(last, image.sections()); };
  const auto forget = [&](Section first, Section last) {
    for (Section section = first; section <= last; section = next_section(section)) image.borrow(section, {});
  };
  const auto write_out = [&](Section first, Section last) {
    write_through(last);
    forget(first, last);
  };
  // Closing a large file waits for the disk. One thread has to wait all the same, and so frees the space at once.
  std::vector<std::future<void>> freeing;
  const auto discard = [&](Part part) {
    if (means.workers.threads() == 1) return runs->free(part);
    freeing.push_back(means.workers.start([&runs, part] { runs->free(part); }));
  };

  build_presence_filter(*runs, options.filter_bits(parameters), image, means.workers);
  discard(Part::kKmers);
  write_out(Section::kPresenceFilter, Section::kPresenceFilter);
  build_phi(*runs, options, image, means);
  discard(Part::kTails);
  {
    const PackedVector is_kept = choose_samples(*runs, options, parameters, means);
    build_run_table(*runs, image, means.workers);
    build_samples(*runs, is_kept.view(), image, means.workers);
  }
  discard(Part::kLengths);
  discard(Part::kHeads);

  write_kmer_table(image, means.workers);
  const WalkStarts walk_starts = find_walk_starts(image.sections(), means.workers);
  build_locus_breaks(*runs, image, means.workers);
  discard(Part::kRepeats);
  discard(Part::kBreaks);
  note_phrases(image.sections(), image.records<NoteBlock>(Section::kReferenceNotes), means.workers);
  write_out(Section::kSampledRuns, Section::kPhiShifts);
  write_out(Section::kBreakBuckets, Section::kRepeatFilter);
  write_out(Section::kReferenceNotes, Section::kReferenceNotes);
  for (std::future<void>& part : freeing) part.get();
  runs.reset();

  // The largest sections are written beside the stages that still read them.
  std::future<void> writing = means.workers.start([&] { write_through(Section::kSpanRanks); });
  build_tunnels(image, means);
  writing.get();
  forget(Section::kKmerIntervals, Section::kKmerToeholds);
  writing = means.workers.start([&] { write_through(Section::kMarks); });
  write_text_rows(walk_starts, image, means.workers);
  writing.get();
  forget(Section::kRunBlocks, Section::kSpanRanks);
  forget(Section::kNodes, Section::kMarks);
  write_minimizers(image, means.workers);
  writer.finish(image.sections());
}

}  // namespace tseed
