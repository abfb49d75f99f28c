#include "core/impute/marker_counter.hpp"

namespace tseed {

void MarkerCounter::add(std::span<const Read> reads, Encoding encoding) {
  std::unique_ptr<Workspace> workspace;
  {
    const std::lock_guard guard(lock_);
    if (idle_.empty()) idle_.push_back(std::make_unique<Workspace>(index_));
    workspace = std::move(idle_.back());
    idle_.pop_back();
  }
  const Results& results = workspace->search(
      reads, {.encoding = encoding, .min_length = kMarkerLength, .bounds_overlap = true, .max_positions = 1});
  std::vector<u64> kmers(reads.size());
  for (u64 read = 0; read < reads.size(); ++read) kmers[read] = count_seeds(results, read);
  const std::lock_guard guard(lock_);
  idle_.push_back(std::move(workspace));
  totals_.reads += reads.size();
  for (u64 read = 0; read < reads.size(); ++read) {
    totals_.bases += reads[read].length;
    totals_.matched_reads += kmers[read] > 0 ? 1 : 0;
    totals_.matched_bases += kmers[read] > 0 ? reads[read].length : 0;
    totals_.matched_kmers += kmers[read];
  }
}

u64 MarkerCounter::count_seeds(const Results& results, u64 read) {
  u64 kmers = 0;
  // Seeds overlap, and a k-mer counts for the first that has it.
  u64 done = 0;
  for (u64 number = results.seeds.starts[read]; number < results.seeds.starts[read + 1]; ++number) {
    const Seed& seed = results.seeds.items[number];
    const u64 first = std::max(seed.start, done);
    done = std::max(done, seed.end - kMarkerLength + 1);
    if (first >= done) continue;
    const Place place = results.positions[number][0];
    const u64 count = done - first;
    kmers += count;
    index_.catalog.for_each_part(place.sequence, place.offset + (place.reverse ? 0 : first - seed.start), count,
                                 [&](const Catalog::Fragment&, u64 start, u64, u64) {
                                   count_text({static_cast<i64>(start), static_cast<i64>(start + count)});
                                 });
  }
  return kmers;
}

void MarkerCounter::count_text(Range starts) {
  for (auto span = std::ranges::upper_bound(panel_.spans, starts.begin, {}, &TextSpan::start) - 1;
       span->start < starts.end; ++span) {
    if (span->track == TextSpan::kBlank) continue;
    const i64 length = span[1].start - span->start;
    Range offsets = (starts + -span->start).intersection({0, length});
    if (span->track == TextSpan::kLoose) {
      count_allele(panel_.alleles[span->number], offsets);
      continue;
    }
    const Track& track = panel_.tracks[span->track];
    if (track.is_reversed != 0) offsets = {length - offsets.end, length - offsets.begin};
    for (u32 bin = span->number; offsets.end > 0; ++bin) {
      const BinAllele& allele = panel_.alleles[panel_.bins[bin].first_allele + panel_.allele_at(track, bin)];
      if (offsets.begin < allele.length) count_allele(allele, offsets);
      offsets = offsets + -i64{allele.length};
    }
  }
}

void MarkerCounter::count_allele(const BinAllele& allele, Range offsets) {
  panel_.for_each_marker(allele, [&](i64 offset, u32 marker) {
    if (offset >= offsets.begin && offset < offsets.end)
      std::atomic_ref(counts_[marker]).fetch_add(1, std::memory_order_relaxed);
  });
}

}  // namespace tseed
