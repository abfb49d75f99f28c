#pragma once

#include "core/index/sections.hpp"

namespace tseed {

/// Sorted keys, split as in Elias-Fano coding: their low bits, and for each value of the high bits the first key
/// that has it. A query is two dependent accesses, and each can be prefetched.
class RankIndex {
 public:
  RankIndex() = default;
  /// Keys and queries are below `universe`.
  RankIndex(const Sections& sections, Section buckets, u64 universe) : keys_(sections[next_section(buckets)]) {
    require_consistent(keys_.width() < 64, "key width");
    buckets_ = sections.sized(buckets, bucket_count(universe, keys_.width()));
  }

  static u64 bucket_count(u64 universe, u32 key_width) { return (universe >> key_width) + 2; }

  [[nodiscard]] u64 size() const { return keys_.size(); }

  void prefetch_bucket(u64 key) const { buckets_.prefetch_item(key >> keys_.width()); }

  /// Fetches a bucket's keys, and the items of a parallel array that the answer is likely to select.
  void prefetch_keys(u64 key, const PackedArray& values) const {
    const u64 first = buckets_[key >> keys_.width()];
    keys_.prefetch_item(first);
    values.prefetch_item(first);
  }

  /// The key with a number, found by scanning from a value that is no greater.
  [[nodiscard]] u64 key(u64 number, u64 from) const {
    u64 bucket = from >> keys_.width();
    while (buckets_[bucket + 1] <= number) ++bucket;
    return (bucket << keys_.width()) | keys_[number];
  }

  /// The same from a value that is no less, in time that follows the logarithm of the distance.
  [[nodiscard]] u64 key_before(u64 number, u64 from) const {
    u64 bucket = from >> keys_.width();
    u64 leap = 1;
    for (; buckets_[bucket] > number; leap *= 2) bucket -= std::min(leap, bucket);
    for (; leap > 0; leap /= 2)
      bucket += bucket + leap < buckets_.size() && buckets_[bucket + leap] <= number ? leap : 0;
    return (bucket << keys_.width()) | keys_[number];
  }

  /// How many keys are at most `key`.
  [[nodiscard]] u64 count_through(u64 key) const {
    const u64 bucket = key >> keys_.width();
    const u64 low = key & keys_.mask();
    u64 first = buckets_[bucket];
    u64 count = buckets_[bucket + 1] - first;
    const auto halve = [&] {
      const u64 half = count / 2;
      first += half & (0 - u64{keys_[first + half] <= low});
      count -= half;
    };
    // The last rounds are taken even if they change nothing, since how many are needed could not be predicted.
    constexpr u32 kUsualRounds = 4;
    while (count > 1U << kUsualRounds) halve();
#pragma GCC unroll 4
    for (u32 round = 0; round < kUsualRounds; ++round) halve();
    return first + (count & u64{keys_[first] <= low});
  }

 private:
  PackedArray keys_;
  PackedArray buckets_;
};

}  // namespace tseed
