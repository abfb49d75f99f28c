#include "core/index/stepper.hpp"
#include "core/indexing/stages.hpp"

namespace tseed {
namespace {

/// Fills the table depth first. A k-mer's last base is in its highest bits, so the k-mers that share a suffix are a
/// range of the table.
class TableFiller {
 public:
  TableFiller(const MoveTable& moves, const Samples& samples, IndexImage& image)
      : moves_(moves),
        stepper_(moves, samples),
        k_(image.parameters().table_k),
        entries_(image.put_records<KmerTable::Entry>(Section::kKmerIntervals, u64{1} << (2 * k_))),
        toeholds_(image.put(Section::kKmerToeholds, {entries_.size(), bits_for(image.parameters().text_length)})) {}

  /// Fills entries [begin, end).
  void fill(u64 begin, u64 end) {
    const u64 span = entries_.size() / kBaseCount;
    for (u32 base = 0; base < kBaseCount; ++base) {
      if (const auto state = stepper_.start(base)) descend(*state, 1, base * span, begin, end);
    }
  }

 private:
  /// `state` is a suffix of `length` bases, shared by the k-mers from `first` on.
  void descend(const Stepper::State& state, u64 length, u64 first, u64 begin, u64 end) {
    const u64 span = u64{1} << (2 * (k_ - length));
    if (first >= end || first + span <= begin) return;
    if (length == k_) {
      store(state, length, first, first + 1);
      return;
    }
    for (u32 base = 0; base < kBaseCount; ++base) {
      const u64 child = first + base * (span / kBaseCount);
      if (Stepper::State longer = state; stepper_.step(longer, base)) {
        descend(longer, length + 1, child, begin, end);
      } else {
        store(state, length, std::max(begin, child), std::min(end, child + span / kBaseCount));
      }
    }
  }

  void store(const Stepper::State& state, u64 length, u64 begin, u64 end) {
    const TextPos top = stepper_.top_position(state);
    for (u64 kmer = begin; kmer < end; ++kmer) {
      entries_[kmer] = {moves_.key(state.rows.top), moves_.key(state.rows.bottom), length};
      toeholds_.set(kmer, top.value);
    }
  }

  const MoveTable& moves_;
  Stepper stepper_;
  u64 k_;
  std::span<KmerTable::Entry> entries_;
  PackedVector& toeholds_;
};

}  // namespace

void build_kmer_table(IndexImage& image, const Workers& workers) {
  const MoveTable moves(image.sections());
  const Samples samples(image.sections(), moves);
  TableFiller filler(moves, samples, image);
  workers.run_ranges("building the k-mer table", u64{1} << (2 * image.parameters().table_k), 1 << 12,
                     [&](u64 begin, u64 end) { filler.fill(begin, end); });
}

}  // namespace tseed
