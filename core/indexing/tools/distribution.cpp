#include "core/indexing/tools/distribution.hpp"

namespace tseed {

Distribution::Distribution(std::span<const u64> cell_sizes, u64 bin_items, u64 fewest_passes)
    : fewest_passes_(fewest_passes), bins_(cell_sizes.size()) {
  u64 items = 0;
  for (u64 cell = 0; cell < cell_sizes.size(); ++cell) {
    if (items > starts_.back() && cell_sizes[cell] > 0 && items + cell_sizes[cell] - starts_.back() > bin_items) {
      first_cells_.push_back(cell);
      starts_.push_back(items);
    }
    bins_[cell] = first_cells_.size() - 1;
    items += cell_sizes[cell];
  }
  first_cells_.push_back(cell_sizes.size());
  starts_.push_back(items);
}

u64 Distribution::wanted_bytes(u64 all_bytes, u64 fewest_passes) {
  // So little is not worth another pass.
  constexpr u64 kLittle = u64{16} << 20;
  return std::min(all_bytes, std::max(kLittle, all_bytes / fewest_passes));
}

u64 Distribution::least_bytes(u64 all_bytes) {
  constexpr u64 kMostPasses = 48;
  return all_bytes / kMostPasses;
}

u64 Distribution::working_bytes(u64 item_bytes, u64 threads) const {
  // The copy for sorting, and the user's results, in vectors that may be half empty.
  constexpr u64 kCopies = 4;
  std::vector<u64> sizes(bin_count());
  std::transform(starts_.begin() + 1, starts_.end(), starts_.begin(), sizes.begin(), std::minus());
  sizes.resize(std::max<u64>(sizes.size(), threads));
  std::ranges::nth_element(sizes, sizes.begin() + static_cast<i64>(threads - 1), std::greater());
  u64 bytes = 0;
  for (const u64 size : std::span(sizes).first(threads))
    bytes += std::max(kBytesPerThread, kCopies * item_bytes * std::min(size, kMostSortedByCopy));
  return bytes;
}

std::vector<u64> Distribution::plan_passes(u64 item_bytes, const Means& means) const {
  const u64 threads = means.workers.threads();
  const u64 all_bytes = starts_.back() * item_bytes;
  const u64 spare = means.memory.spare();
  const u64 allowed = spare - std::min(spare, working_bytes(item_bytes, threads));
  // A pass ends short of its limit by up to a bin, so that limit is a little over an even share.
  const u64 wanted = wanted_bytes(all_bytes, fewest_passes_);
  std::vector<u64> passes{0};
  for (u64 bin = 1; bin < bin_count(); ++bin) {
    const u64 bytes = (starts_[bin + 1] - starts_[passes.back()]) * item_bytes;
    const u64 held = (bin + 1 - passes.back()) * threads * kHeldBytes;
    if (bytes > wanted + wanted / 32 || (bytes + held > allowed && bytes > least_bytes(all_bytes)))
      passes.push_back(bin);
  }
  passes.push_back(bin_count());
  return passes;
}

}  // namespace tseed
