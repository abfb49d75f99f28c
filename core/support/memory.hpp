#pragma once

#include <sys/mman.h>

#include <array>
#include <cstddef>
#include <vector>

#include "core/support/integers.hpp"

namespace tseed {

inline constexpr std::size_t kHugePageBytes = std::size_t{2} << 20;

/// The empty asm is a side effect: without one, GCC 12 deletes calls to a function that only prefetches.
[[gnu::always_inline]] inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

/// Structures name the memory that an access will need by calling a fetcher with each address. This one fetches now.
struct FetchNow {
  [[gnu::always_inline]] void operator()(const void* address) const { prefetch(address); }
};

/// A fetcher that gathers addresses to prefetch in one burst. A prefetch holds up the processor until its address is
/// translated, so scattered among other work they each wait for a page walk, and side by side they share the wait.
class FetchQueue {
 public:
  [[gnu::always_inline]] void operator()(const void* address) { addresses_[size_++ % addresses_.size()] = address; }

  /// Past the capacity the oldest are lost, which costs only time.
  void flush() {
    for (u32 i = 0, count = std::min<u32>(size_, addresses_.size()); i < count; ++i) prefetch(addresses_[i]);
    size_ = 0;
  }

 private:
  u32 size_ = 0;
  std::array<const void*, 2048> addresses_;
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
