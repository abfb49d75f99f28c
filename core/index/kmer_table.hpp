#pragma once

#include "core/index/run_table.hpp"

namespace tseed {

/// The interval of every k-mer. One access replaces a search's first k steps.
class KmerTable {
 public:
  static constexpr u64 kLargestK = 14;

  KmerTable() = default;
  explicit KmerTable(const Sections& sections) : k_(static_cast<i64>(sections.parameters.table_k)) {
    require_consistent(k_ >= 1 && k_ <= i64{kLargestK}, "k-mer table");
    bounds_ = sections.sized(Section::kKmerIntervals, u64{2} << (2 * k_));
    toeholds_ = sections.sized(Section::kKmerToeholds, u64{1} << (2 * k_));
  }

  [[nodiscard]] i64 k() const { return k_; }
  /// The last k bases before `end`.
  [[nodiscard]] u64 kmer_before(PackedBases bases, i64 end) const { return bases.kmer_at(end - k_, k_); }
  /// Empty if the k-mer does not occur.
  Interval operator[](u64 kmer) const { return {bounds_[2 * kmer], bounds_[2 * kmer + 1]}; }
  template <class Fetch = FetchNow>
  void prefetch_interval(u64 kmer, Fetch&& fetch = {}) const {
    bounds_.prefetch_item(2 * kmer + 1, fetch);
  }
  /// The position of each interval's top row.
  [[nodiscard]] const PackedArray& toeholds() const { return toeholds_; }

 private:
  i64 k_ = 0;
  PackedArray bounds_;
  PackedArray toeholds_;
};

}  // namespace tseed
