#pragma once

#include <tunnelseed.h>

#include <algorithm>
#include <cstdint>
#include <span>

namespace tseed::app {

/// Calls visit(start, end) for each longest stretch that a read's seeds cover.
template <class Visit>
void for_each_covered(std::span<const tseed_seed> seeds, Visit visit) {
  for (std::size_t next = 0; next < seeds.size();) {
    const std::uint64_t start = seeds[next].start;
    std::uint64_t end = start;
    for (; next < seeds.size() && seeds[next].start <= end; ++next) end = std::max(end, seeds[next].end);
    visit(start, end);
  }
}

inline std::uint64_t covered_bases(std::span<const tseed_seed> seeds) {
  std::uint64_t covered = 0;
  for_each_covered(seeds, [&](std::uint64_t start, std::uint64_t end) { covered += end - start; });
  return covered;
}

}  // namespace tseed::app
