#include "core/index/locus_breaks.hpp"
#include "core/indexing/sections/stages.hpp"

namespace tseed {
namespace {

constexpr const char* kListingStage = "listing k-mers and repeats";

void build_filter(const RunStore& runs, RunStore::Part part, std::span<u64> words, u64 k, const Workers& workers) {
  const KmerFilter filter(words, k);
  std::vector<RunStore::Reader> readers(workers.threads(), RunStore::Reader(runs));
  workers.run_numbered(kListingStage, runs.slice_count(), [&](u64 slice, u32 thread) {
    std::array<KmerFilter::Probe, 32> on_way{};
    u64 count = 0;
    for (const Context context : readers[thread].contexts(part, slice)) {
      const u64 kmer = context.reversed_prefix(k);
      // Both strands of a k-mer occur, and share their bits. But only one may have a break.
      if (context.length < k || (part == RunStore::Part::kKmers && kmer != canonical_kmer(kmer, k))) continue;
      KmerFilter::Probe& probe = on_way[count++ % on_way.size()];
      set_bits(words[probe.word], probe.bits);
      filter.prefetch_probe(probe = filter.probe(kmer));
    }
    for (const KmerFilter::Probe probe : on_way) set_bits(words[probe.word], probe.bits);
  });
}

}  // namespace

void build_presence_filter(const RunStore& runs, u64 bits_per_kmer, IndexImage& image, const Workers& workers) {
  const u64 bits = bits_per_kmer * runs.count(RunStore::Part::kKmers) / 2;
  build_filter(runs, RunStore::Part::kKmers, image.put_records<u64>(Section::kPresenceFilter, bits / 64 + 1),
               image.parameters().filter_k, workers);
}

void build_locus_breaks(const RunStore& runs, IndexImage& image, const Workers& workers) {
  const Parameters& parameters = image.parameters();
  const u64 bits = kRepeatFilterBits * runs.count(RunStore::Part::kRepeats);
  const std::span<u64> repeats = image.put_records<u64>(Section::kRepeatFilter, bits / 64 + 1);
  const u64 count = runs.count(RunStore::Part::kBreaks);
  RankIndexWriter rows(image, Section::kBreakBuckets, count, parameters.rows());
  PackedVector& entries = image.put(Section::kBreakPositions, count, parameters.position_bits + parameters.reach_bits);
  std::future<void> listing = workers.start([&] {
    RunStore::Reader reader(runs);
    for (u64 slice = 0, next = 0; slice < runs.slice_count(); ++slice) {
      for (const StoredBreak& found : reader.breaks(slice)) {
        rows.add(found.row);
        entries.set(next++, (found.position.value << parameters.reach_bits) | LocusBreaks::code_of(found.reach));
      }
    }
  });
  build_filter(runs, RunStore::Part::kRepeats, repeats, parameters.context_length, workers);
  listing.get();
  rows.finish();
}

}  // namespace tseed
