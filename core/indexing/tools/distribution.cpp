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

std::vector<u64> Distribution::plan_passes(u64 item_bytes, const Means& means) const {
  const u64 all_bytes = starts_.back() * item_bytes;
  const u64 spare = means.memory.spare();
  const u64 allowed =
      std::max(least_bytes(all_bytes), spare - std::min(spare, means.workers.threads() * kBytesPerThread));
  // A pass ends short of its limit by up to a bin, so that limit is a little over an even share.
  const u64 wanted = wanted_bytes(all_bytes, fewest_passes_);
  const u64 most = std::min(allowed, wanted + wanted / 32) / item_bytes;
  std::vector<u64> passes{0};
  for (u64 bin = 1; bin < bin_count(); ++bin) {
    if (starts_[bin + 1] - starts_[passes.back()] > most) passes.push_back(bin);
  }
  passes.push_back(bin_count());
  return passes;
}

}  // namespace tseed
