#include "core/index/stepper.hpp"
#include "core/writing/writers.hpp"

namespace tseed {
namespace {

/// Fills the table depth first. A k-mer's last base is in its highest bits, so the k-mers that share a suffix are a
/// range of the table.
class TableFiller {
 public:
  TableFiller(const RunTable& runs, const Samples& samples, IndexImage& image)
      : stepper_(runs, samples),
        size_(u64{1} << (2 * image.parameters().table_k)),
        bounds_(image.put_positions(Section::kKmerIntervals, 2 * size_)),
        toeholds_(image.put_positions(Section::kKmerToeholds, size_)) {}

  /// Fills entries [begin, end).
  void fill(u64 begin, u64 end) {
    const u64 span = size_ / kBaseCount;
    for (u32 base = 0; base < kBaseCount; ++base) {
      if (const auto state = stepper_.start(base)) descend(*state, base * span, span, begin, end);
    }
  }

 private:
  /// `state` is the suffix that `span` k-mers from `first` on share.
  void descend(const Stepper::State& state, u64 first, u64 span, u64 begin, u64 end) {
    if (first >= end || first + span <= begin) return;
    if (span == 1) {
      bounds_.set(2 * first, state.rows.begin);
      bounds_.set(2 * first + 1, state.rows.end);
      toeholds_.set(first, stepper_.top_position(state).value);
      return;
    }
    span /= kBaseCount;
    for (u32 base = 0; base < kBaseCount; ++base) {
      if (Stepper::State longer = state; stepper_.step(longer, base))
        descend(longer, first + base * span, span, begin, end);
    }
  }

  Stepper stepper_;
  u64 size_;
  PackedVector& bounds_;
  PackedVector& toeholds_;
};

}  // namespace

void write_kmer_table(IndexImage& image, const Workers& workers) {
  const RunTable runs(image.sections());
  const Samples samples(image.sections(), runs);
  TableFiller filler(runs, samples, image);
  workers.run_ranges("building the k-mer table", u64{1} << (2 * image.parameters().table_k), 1 << 12,
                     [&](u64 begin, u64 end) { filler.fill(begin, end); });
}

}  // namespace tseed
