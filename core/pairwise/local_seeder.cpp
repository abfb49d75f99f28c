#include "core/pairwise/local_seeder.hpp"

#include <utility>

#include "core/support/dispatch.hpp"

namespace tseed {

/// A match of k + step - 1 bases holds a k-mer at every step-th base of the reference, so only those are looked up.
TSEED_HOT_LOOP void LocalSeeder::find(const Comparison& comparison, Range read, Range reference, i64 shortest,
                                      std::vector<Stripe>& matches) {
  constexpr i64 kMostCopies = 16;
  const i64 k = std::min<i64>({shortest, kBasesPerLoad, bits_for(std::max<i64>(read.length(), 0)) / 2 + 4});
  const i64 step = shortest - k + 1;
  const i64 kmers = read.length() - k + 1;
  if (kmers <= 0 || reference.length() < k) return;
  const u32 bits = std::min(bits_for(kmers) + 3, bits_for(kmers | 4096));
  const auto slot_of = [bits](u64 kmer) { return ((kmer + 1) * kHashMultiplier) >> (64 - bits); };
  const auto own_kmer = [&, bases = comparison.read.bases, first = read.begin + comparison.read.shift](i64 i) {
    return bases.kmer_at(first + i, k);
  };
  lasts_.assign(u64{1} << bits, 0);
  ends_.assign(reference.length() + kmers, 0);
  earlier_.resize(std::max<u64>(earlier_.size(), kmers));
  u32* const lasts = lasts_.data();
  u32* const earlier = earlier_.data();
  for (i64 i = 0; i < kmers; ++i) earlier[i] = std::exchange(lasts[slot_of(own_kmer(i))], i + 1);

  for (i64 at = reference.begin; at + k <= reference.end; at += step) {
    const u64 kmer = comparison.reference.bases.kmer_at(at + comparison.reference.shift, k);
    i64 copies = 0;
    for (u32 next = lasts[slot_of(kmer)]; next != 0 && copies++ < kMostCopies; next = earlier[next - 1]) {
      if (own_kmer(next - 1) != kmer) continue;
      const Point from{read.begin + next - 1, at};
      u32& done = ends_[at - reference.begin + kmers - next];
      if (next <= done) continue;
      const i64 before = comparison.matches(from, kLeftward, std::min(from.read - read.begin, at - reference.begin));
      const i64 after = comparison.matches(from, kRightward, std::min(read.end - from.read, reference.end - at));
      done = next - 1 + after;
      if (before + after >= shortest) matches.push_back({{from.read - before, from.read + after}, from.diagonal()});
    }
  }
}

}  // namespace tseed
