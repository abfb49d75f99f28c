#pragma once

#include <sys/mman.h>

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "core/platform/prefetch.hpp"
#include "core/support/integers.hpp"

namespace tseed {

inline constexpr std::size_t kHugePageBytes = std::size_t{2} << 20;

/// Structures name the memory that an access will need by calling a fetcher with each address. This one fetches now.
struct FetchNow {
  [[gnu::always_inline]] void operator()(const void* address) const { prefetch(address); }
};

/// A fetcher that gathers addresses to prefetch in one burst. A prefetch holds up the processor until its address is
/// translated, so scattered among other work they each wait for a page walk, and side by side they share the wait.
class FetchQueue {
 public:
  [[gnu::always_inline]] void operator()(const void* address) { *room_for(1) = address; }
  /// For up to kMostAtOnce addresses, and room for that many.
  [[gnu::always_inline]] const void** room_for(u32 count) {
    return &addresses_[std::exchange(size_, std::min(size_ + count, kCapacity))];
  }

  /// Past the capacity the latest are lost, which costs only time.
  void flush() {
    for (u32 i = 0, count = size_; i < count; ++i) prefetch(addresses_[i]);
    size_ = 0;
  }

 private:
  static constexpr u32 kCapacity = 4096;
  static constexpr u32 kMostAtOnce = 64;

  u32 size_ = 0;
  std::array<const void*, kCapacity + kMostAtOnce> addresses_;
};

/// Random access to a large table is bound by TLB misses on small pages. Call before the memory is first touched.
inline void advise_huge_pages(void* start, std::size_t bytes) {
  if (bytes < 2 * kHugePageBytes) return;
  const auto address = reinterpret_cast<std::uintptr_t>(start);
  const std::size_t skip = round_up(address, kHugePageBytes) - address;
  madvise(static_cast<char*>(start) + skip, (bytes - skip) / kHugePageBytes * kHugePageBytes, MADV_HUGEPAGE);
}

template <class T>
std::vector<T> huge_vector(std::size_t size) {
  std::vector<T> items;
  items.reserve(size);
  advise_huge_pages(items.data(), size * sizeof(T));
  items.resize(size);
  return items;
}

/// Gives a container's memory back, which clear() does not.
template <class Container>
void release(Container& items) {
  Container().swap(items);
}

}  // namespace tseed
