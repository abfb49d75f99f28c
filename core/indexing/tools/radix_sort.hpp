#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <span>
#include <vector>

#include "core/support/integers.hpp"

namespace tseed {

inline constexpr u64 kMostSortedByCopy = u64{1} << 22;

/// Sorts items by their member `key`, from its highest bits that differ. It is meant for as many as a cache holds, and
/// sorts very many in place.
template <class T>
void sort_by_key(std::span<T> items, std::vector<T>& scratch) {
  constexpr u64 kFewItems = 24;
  constexpr u32 kMostDigitBits = 12;
  if (items.size() <= kFewItems) {
    for (u64 i = 1; i < items.size(); ++i) {
      const T item = items[i];
      u64 at = i;
      for (; at > 0 && u64{items[at - 1].key} > u64{item.key}; --at) items[at] = items[at - 1];
      items[at] = item;
    }
    return;
  }
  u64 least = ~u64{0};
  u64 most = 0;
  for (const T& item : items) {
    least = std::min<u64>(least, item.key);
    most = std::max<u64>(most, item.key);
  }
  if (least == most) return;
  if (items.size() > kMostSortedByCopy)
    return std::sort(items.begin(), items.end(), [](const T& a, const T& b) { return u64{a.key} < u64{b.key}; });

  const u32 bits = std::min({bits_for(most - least), bits_for(items.size()), kMostDigitBits});
  const auto digit = [least, shift = bits_for(most - least) - bits](const T& item) {
    return (item.key - least) >> shift;
  };
  std::array<u32, 1 << kMostDigitBits> all_ends;
  const std::span<u32> ends(all_ends.data(), u64{1} << bits);
  std::ranges::fill(ends, 0);
  for (const T& item : items) ++ends[digit(item)];
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), 0U);
  scratch.assign(items.begin(), items.end());
  for (const T& item : scratch) items[ends[digit(item)]++] = item;
  u32 begin = 0;
  for (const u32 end : ends) {
    if (end - begin > 1) sort_by_key(items.subspan(begin, end - begin), scratch);
    begin = end;
  }
}

}  // namespace tseed
