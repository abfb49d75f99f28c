#include "core/indexing/entrance_depths.hpp"

namespace tseed {
namespace {

/// Calls visit(position, bases up to the fragment's end, held to the cap) for each base of R[begin, end).
template <class Visit>
void for_each_position(const Catalog& catalog, i64 begin, i64 end, Visit visit) {
  for (i64 at = std::max<i64>(begin, 1); at < end;) {
    if (at == catalog.reference_length() - 1) return;
    const auto [first, last] = catalog.reference_fragment(at);
    for (at = std::max(at, first); at < std::min(end, last); ++at) visit(at, std::min(last - at, kDepthCap));
    at = last + 1;
  }
}

struct Suffix {
  /// A hash of the first `depth` bases, or of the first 28.
  u64 hash;
  i64 position : 56;
  i64 length : 8;
};

class DepthFinder {
 public:
  DepthFinder(const Catalog& catalog, const Parameters& parameters, std::vector<u8>& depths)
      : catalog_(catalog),
        bases_(catalog.reference()),
        stride_(static_cast<i64>(parameters.stride)),
        depth_(static_cast<i64>(parameters.depth)),
        copies_(static_cast<i64>(parameters.copies)),
        depths_(depths) {}

  /// Raises the depths of the common nodes among those whose hash falls in one slice.
  void deepen(u64 slice, u64 slice_count) {
    std::vector<Suffix> suffixes = common_suffixes(slice, slice_count);
    std::sort(suffixes.begin(), suffixes.end(), [&](const Suffix& a, const Suffix& b) {
      if (a.hash != b.hash) return a.hash < b.hash;
      const i64 common = shared(a, b);
      if (common == std::min<i64>(a.length, b.length)) return a.length < b.length;
      return bases_[a.position + common] < bases_[b.position + common];
    });
    for (i64 i = 0; i < std::ssize(suffixes); ++i) {
      if (suffixes[i].position % stride_ != 0) continue;
      const i64 needed = std::max(depth_, shared_with_too_many(suffixes, i) + 1);
      const i64 length = suffixes[i].length;
      depths_[suffixes[i].position / stride_] = static_cast<u8>(std::min(needed, length));
    }
  }

 private:
  /// Every suffix in the slice whose first bases occur too often, and a few that only share a counter with such.
  [[nodiscard]] std::vector<Suffix> common_suffixes(u64 slice, u64 slice_count) const {
    const u64 hashed = std::min(depth_, kBasesPerLoad);
    auto counters = huge_vector<u8>(2 * catalog_.reference_length() / slice_count + 1);
    const auto scan = [&](auto visit) {
      for_each_position(catalog_, 0, catalog_.reference_length(), [&](i64 position, i64 length) {
        const u64 hash = (bases_.kmer_at(position, hashed) + 1) * kHashMultiplier;
        if (length < depth_ || scale_hash(hash, slice_count) != slice) return;
        visit(Suffix{hash, position, length}, counters[scale_hash(hash * slice_count, counters.size())]);
      });
    };
    scan([&](const Suffix&, u8& counter) { counter += counter <= copies_ ? 1 : 0; });
    std::vector<Suffix> common;
    scan([&](const Suffix& suffix, const u8& counter) {
      if (counter > copies_) common.push_back(suffix);
    });
    return common;
  }

  [[nodiscard]] i64 shared(const Suffix& a, const Suffix& b) const {
    return common_prefix(bases_, a.position, bases_, b.position, std::min<i64>(a.length, b.length));
  }

  /// The longest prefix that suffix i shares with `copies` others, which are among its neighbours in sorted order.
  [[nodiscard]] i64 shared_with_too_many(const std::vector<Suffix>& suffixes, i64 i) const {
    const auto shared_with = [&](i64 other) {
      const bool is_alike = other >= 0 && other < std::ssize(suffixes) && suffixes[other].hash == suffixes[i].hash;
      return is_alike ? shared(suffixes[i], suffixes[other]) : 0;
    };
    i64 common = 0;
    for (i64 above = i - 1, below = i + 1; below - above - 2 < copies_;) {
      const i64 with_above = shared_with(above);
      const i64 with_below = shared_with(below);
      common = std::max(with_above, with_below);
      if (with_above >= with_below) {
        --above;
      } else {
        ++below;
      }
    }
    return common;
  }

  const Catalog& catalog_;
  PackedBases bases_;
  i64 stride_;
  i64 depth_;
  i64 copies_;
  std::vector<u8>& depths_;
};

}  // namespace

std::vector<u8> entrance_depths(const Catalog& catalog, const Parameters& parameters, u64 memory_bytes,
                                const Workers& workers) {
  const auto stride = static_cast<i64>(parameters.stride);
  const auto depth = static_cast<i64>(parameters.depth);
  std::vector<u8> depths(divide_up(parameters.reference_length, parameters.stride));
  for (i64 node = 0; node < std::ssize(depths); ++node) {
    for_each_position(catalog, node * stride, node * stride + 1,
                      [&](i64, i64 length) { depths[node] = static_cast<u8>(std::min(depth, length)); });
  }
  DepthFinder finder(catalog, parameters, depths);
  // For each position of its slice, a thread has two counters, and a Suffix if it lies in a repeat.
  constexpr u64 kBytesPerPosition = 2 + sizeof(Suffix) / 2;
  const u64 slice_count =
      workers.threads() *
      std::clamp<u64>(divide_up(kBytesPerPosition * parameters.reference_length, memory_bytes), 2, 64);
  workers.run("finding entrances", slice_count, [&](u64 slice) { finder.deepen(slice, slice_count); });
  return depths;
}

}  // namespace tseed
