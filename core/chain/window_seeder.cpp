#include "core/chain/window_seeder.hpp"

#include <tuple>

#include "core/support/dispatch.hpp"

namespace tseed {

TSEED_HOT_LOOP void WindowSeeder::find_runs(const Stretch& read, PackedBases reference, i64 shift, Range offsets) {
  const auto slot_of = [](u64 seed) { return (seed ^ (seed >> 8)) % kSlots; };
  const auto seed_at = [bases = read.bases, origin = read.shift](i64 start) {
    return bases.kmer_at(start + origin, kSeedBases);
  };
  latest_.fill(0);
  earlier_.resize(read.range.end + 1);
  is_present_.fill(0);
  for (i64 start = 0; start + kSeedBases <= read.range.end; ++start) {
    const u64 seed = seed_at(start);
    earlier_[start + 1] = std::exchange(latest_[slot_of(seed)], start + 1);
    is_present_[seed / 64 % is_present_.size()] |= u64{1} << (seed % 64);
  }
  runs_.clear();
  // A read and a window of one short repeat would have a run on every diagonal, and a seed in every cell.
  constexpr int kMostTried = 16;
  for (i64 at = offsets.begin; at + kSeedBases <= offsets.end; ++at) {
    const u64 seed = reference.kmer_at(at + shift, kSeedBases);
    if (((is_present_[seed / 64 % is_present_.size()] >> (seed % 64)) & 1) == 0) continue;
    int tried = 0;
    for (u32 next = latest_[slot_of(seed)]; next != 0 && tried++ < kMostTried; next = earlier_[next]) {
      const i64 start = next - 1;
      const bool goes_on =
          start > 0 && at > offsets.begin && read.bases[start - 1 + read.shift] == reference[at - 1 + shift];
      if (seed_at(start) != seed || goes_on) continue;
      const i64 length = common_prefix(read.bases, start + read.shift, reference, at + shift,
                                       std::min(read.range.end - start, offsets.end - at));
      runs_.push_back({{{start, start + length}, at - start}, length - kSeedBases + 1});
    }
  }
}

void WindowSeeder::add_hits(const Stretch& read, PackedBases reference, const StrandPart& part, Range offsets,
                            std::vector<Hit>& hits) {
  find_runs(read, reference, part.shift, offsets);
  std::ranges::sort(runs_, {},
                    [](const Run& run) { return std::tuple{run.stripe.diagonal, -run.seeds, run.stripe.read.begin}; });
  u64 kept = 0;
  for (const Run& run : runs_) {
    if (kept > 0 && runs_[kept - 1].stripe.diagonal == run.stripe.diagonal) {
      runs_[kept - 1].seeds += run.seeds;
    } else {
      runs_[kept++] = run;
    }
  }
  runs_.resize(kept);
  // Chance gives one or two seeds, but an alignment that is worth a record has more.
  constexpr i64 kFewestSeeds = 3;
  constexpr u64 kMostDiagonals = 4;
  std::erase_if(runs_, [](const Run& run) { return run.seeds < kFewestSeeds; });
  // In a tandem repeat, the middle of the window is the likeliest of equal places.
  const i64 middle = (offsets.begin + offsets.end - read.range.end) / 2;
  std::ranges::sort(runs_, {}, [&](const Run& run) {
    return std::tuple{-run.seeds, std::abs(run.stripe.diagonal - middle), run.stripe.diagonal};
  });
  for (const Run& run : std::span(runs_).first(std::min(kMostDiagonals, runs_.size())))
    hits.push_back({.stripe = run.stripe, .part = part, .vouch = {}, .is_sought = true});
}

}  // namespace tseed
