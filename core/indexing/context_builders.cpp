#include "core/index/kmer_filter.hpp"
#include "core/indexing/stages.hpp"

namespace tseed {
namespace {

class FilterWriter {
 public:
  FilterWriter(IndexImage& image, Section section, u64 bits, u64 k)
      : words_(image.put_records<u64>(section, bits / 64 + 1)), filter_(words_, k) {}

  void add(Context context) {
    const auto k = static_cast<u64>(filter_.k());
    if (context.length < k) return;
    const KmerFilter::Probe probe = filter_.probe(context.reversed_prefix(k));
    words_[probe.word] |= probe.bits;
  }

 private:
  std::span<u64> words_;
  KmerFilter filter_;
};

}  // namespace

void build_presence_filter(const RunStore& runs, IndexImage& image) {
  // A k-mer shares its bits with its reverse complement, so each pair has twice this.
  constexpr u64 kBitsPerContext = 4;
  FilterWriter filter(image, Section::kPresenceFilter, kBitsPerContext * runs.context_count(),
                      image.parameters().filter_k);
  runs.for_each_context([&](Context context) { filter.add(context); });
}

void build_locus_breaks(const RunStore& runs, IndexImage& image) {
  u64 count = 0;
  u64 contexts = 0;
  Context previous{};
  runs.for_each_break([&](const StoredBreak& found) {
    ++count;
    contexts += found.context != previous ? 1 : 0;
    previous = found.context;
  });

  constexpr u64 kBitsPerContext = 8;
  FilterWriter repeats(image, Section::kRepeatFilter, kBitsPerContext * contexts, kContextLength);
  RankIndexWriter rows(image, Section::kBreakBuckets, count, image.parameters().rows());
  PackedVector& positions = image.put_positions(Section::kBreakPositions, count);
  u64 next = 0;
  runs.for_each_break([&](const StoredBreak& found) {
    rows.add(found.row);
    positions.set(next++, found.position);
    repeats.add(found.context);
  });
  rows.finish();
}

}  // namespace tseed
