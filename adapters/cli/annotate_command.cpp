#include "adapters/alignments/alignment_writer.hpp"
#include "adapters/cli/search_session.hpp"
#include "adapters/cli/seed_tags.hpp"
#include "adapters/common/pipeline.hpp"
#include "adapters/reads/alignment_source.hpp"

namespace tseed::app {
namespace {

struct alignas(64) Slot {
  AlignmentChunk chunk;
  SeedTagger tagger;
  BamBlocks blocks;
  std::uint64_t bytes_read = 0;
};

void annotate(Slot& slot, SearchSession& session, unsigned thread, const LocusText* loci, const std::string& label) {
  const AlignmentChunk& chunk = slot.chunk;
  std::vector<tseed_read>& reads = session.new_batch(thread);
  const char* bases = chunk.bases.data();
  for (std::size_t i = 0; i < chunk.alignments.size(); ++i) {
    reads.push_back({bases, static_cast<std::size_t>(chunk.alignments[i]->core.l_qseq)});
    bases += reads.back().length;
  }
  const auto tag_each = [&](auto retag) {
    for (std::size_t i = 0; i < chunk.alignments.size(); ++i) {
      bam1_t* record = chunk.alignments[i];
      if (!retag(record, i))
        throw record_failure(label, chunk.first_number() + i, bam_get_qname(record), "its tags are malformed");
    }
  };
  const tseed_results& results = session.search(thread);
  tag_each([&](bam1_t* record, std::size_t read) { return slot.tagger.retag(record, results, read, loci); });
  if (!session.command().tags_chains) return;
  const tseed_chains& chains =
      session.chain(thread, [&](std::size_t read) { return bam_get_qname(chunk.alignments[read]); });
  tag_each([&](bam1_t* record, std::size_t read) { return slot.tagger.retag(record, chains, read, session.index()); });
}

}  // namespace

void run_annotate(const SearchCommand& command) {
  SearchSession session(command);
  const std::uint64_t bytes_in_all = total_bytes(command.reads);
  HtsSettings settings(command.cram_reference, command.threads);
  AlignmentSource source(command.reads.front(), settings, session.crew());
  const std::string& label = source.input().label();
  Header header = with_program_line(source.header(), "tunnelseed", command.command_line);
  if (!header) throw Failure(label + ": the header is malformed");
  AlignmentWriter writer(command.output, command.alignment_format, std::move(header), settings);
  const auto loci =
      command.has(TSEED_SEARCH_LOCI) ? std::make_unique<LocusText>(session.index(), LocusText::Use::kTag) : nullptr;

  std::vector<Slot> slots(Pipeline::slot_count(command.threads));
  const Pipeline pipeline{.fill =
                              [&](std::size_t slot) {
                                slots[slot].bytes_read = source.input().bytes_read();
                                return source.fill(slots[slot].chunk);
                              },
                          .work =
                              [&](std::size_t slot, unsigned thread) {
                                annotate(slots[slot], session, thread, loci.get(), label);
                                writer.prepare(slots[slot].chunk.alignments, slots[slot].blocks);
                              },
                          .drain =
                              [&](std::size_t slot) {
                                const AlignmentChunk& chunk = slots[slot].chunk;
                                writer.write(chunk.alignments, slots[slot].blocks);
                                session.show_progress(slots[slot].bytes_read, bytes_in_all, chunk.bases.size());
                              }};
  pipeline.run(session.crew());
  writer.commit();
  session.finish();
}

}  // namespace tseed::app
