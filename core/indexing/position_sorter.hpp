#pragma once

#include "core/indexing/spool.hpp"
#include "core/support/workers.hpp"

namespace tseed {

/// Sorts values by distinct positions in T. Those that do not fit in its memory are sorted in parts, on disk.
class PositionSorter {
 public:
  struct Item {
    Uint48 position;
    Uint48 value;
  };

  /// Its share of the spare memory. The rest is for the sections that the sorted items go into.
  static u64 share_of(u64 spare_memory) { return spare_memory * 3 / 4; }

  PositionSorter(const std::string& directory, u64 count, u64 memory_bytes, const Workers& workers);

  void add(Item item) {
    if (items_.size() == capacity_) spill();
    items_.push_back(item);
  }

  /// Call after the last add(), as often as needed.
  void for_each(const std::function<void(Item)>& visit);

 private:
  void sort();
  void spill();

  const Workers& workers_;
  u64 capacity_;
  std::vector<Item> items_;
  bool is_sorted_ = false;
  /// Sorted parts of capacity_ items.
  Spool<Item> parts_;
};

}  // namespace tseed
