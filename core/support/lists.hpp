#pragma once

#include <span>
#include <vector>

#include "core/support/integers.hpp"

namespace tseed {

/// A list for each of a number of owners, end to end.
template <class T>
struct Lists {
  /// Owner i has items[starts[i]] up to items[starts[i + 1]].
  std::vector<u64> starts;
  std::vector<T> items;

  void reset() {
    starts.assign(1, 0);
    items.clear();
  }
  void end_list() { starts.push_back(items.size()); }
  void append_list(std::span<const T> list) {
    for (const T& item : list) items.push_back(item);
    end_list();
  }
  /// Becomes some of another's lists, in a given order.
  void assign(const Lists& other, std::span<const u32> owners) {
    starts.resize(owners.size() + 1);
    items.resize(other.items.size());
    T* out = items.data();
    for (u64* start = starts.data(); const u32 owner : owners) {
      for (const T& item : other[owner]) *out++ = item;
      *++start = out - items.data();
    }
    items.resize(starts.back());
  }
  std::span<const T> operator[](u64 owner) const {
    return {items.data() + starts[owner], items.data() + starts[owner + 1]};
  }
};

}  // namespace tseed
