#pragma once

#include "core/index/samples.hpp"

namespace tseed {

/// Samples::walk_to_sample() for many rows side by side, so that their accesses overlap. Walks may join at any time.
class SampleWalks {
 public:
  static constexpr u32 kMost = RunTable::kMostFollowed;

  struct Arrival {
    /// As it was given to add().
    u64 owner;
    TextPos position;
  };

  SampleWalks(const RunTable& runs, const Samples& samples) : runs_(runs), samples_(samples) {}

  /// The walks that have not arrived yet. There may be kMost.
  [[nodiscard]] u32 size() const { return stepping_.count + ranking_.count + reading_.count; }

  void add(u64 owner, u64 row) {
    runs_.prefetch_directory(row);
    stepping_.add({owner, row, 0});
  }

  /// Takes each walk one access further. The result is valid until the next call.
  std::span<const Arrival> advance();

 private:
  struct Walk {
    u64 owner;
    /// A row, then the number of its run, and then that of its sample.
    u64 number;
    u64 steps;
  };
  template <class Item>
  struct List {
    void add(const Item& item) { items[count++] = item; }
    /// Empties it. The items stay where they are until others are added.
    std::span<Item> take_all() { return {items.data(), std::exchange(count, 0)}; }

    u32 count = 0;
    std::array<Item, kMost> items;
  };

  void step();

  const RunTable& runs_;
  const Samples& samples_;
  List<Walk> stepping_;
  List<Walk> ranking_;
  List<Walk> reading_;
  List<Arrival> arrived_;
};

}  // namespace tseed
