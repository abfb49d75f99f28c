#pragma once

#include "core/index/move_table.hpp"
#include "core/index/text.hpp"

namespace tseed {

/// For every k-mer, the interval of its longest suffix that occurs. One access replaces a search's first k steps.
class KmerTable {
 public:
  static constexpr u64 kLargestK = 14;

  struct Entry {
    /// MoveTable keys.
    u64 top;
    u64 bottom : 56;
    /// Of the suffix. With 0 there is no interval.
    u64 length : 8;
  };
  static_assert(sizeof(Entry) == 16);

  KmerTable() = default;
  explicit KmerTable(const Sections& sections)
      : k_(static_cast<i64>(sections.parameters.table_k)),
        entries_(sections.records<Entry>(Section::kKmerIntervals)),
        toeholds_(sections.sized(Section::kKmerToeholds, entries_.size())) {
    require_consistent(k_ >= 1 && k_ <= i64{kLargestK} && entries_.size() == u64{1} << (2 * k_), "k-mer table");
  }

  [[nodiscard]] i64 k() const { return k_; }
  const Entry& operator[](u64 kmer) const { return entries_[kmer]; }
  /// The position of each interval's top row.
  [[nodiscard]] const PackedArray& toeholds() const { return toeholds_; }

 private:
  i64 k_ = 0;
  std::span<const Entry> entries_;
  PackedArray toeholds_;
};

}  // namespace tseed
