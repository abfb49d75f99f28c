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

  static constexpr u32 kMostCounted = 256;
  /// Sets counts[i] to count_through(key_of(i)), for up to kMostCounted. A few searches take each round together, so
  /// none waits for its own last load, and few branches depend on the size of a bucket.
  template <class KeyOf>
  void count_through_each(KeyOf key_of, std::span<u64> counts) const {
    constexpr u64 kTogether = 4;
    if (counts.size() < kTogether) {
      for (u64 i = 0; i < counts.size(); ++i) counts[i] = count_through(key_of(i));
      return;
    }
    struct Search {
      u64 first;
      u64 count;
      u64 low;
    };
    std::array<Search, kMostCounted + kTogether> searches;
    // Copies, which the stores cannot be taken to change.
    const PackedArray keys = keys_;
    const PackedArray buckets = buckets_;
    for (u64 i = 0; i < counts.size(); ++i) {
      const u64 key = key_of(i);
      const u64 first = buckets[key >> keys.width()];
      const u64 count = buckets[(key >> keys.width()) + 1] - first;
      keys.prefetch_item(first + count / 2);
      searches[i] = {first, count, key & keys.mask()};
    }
    std::fill_n(&searches[counts.size()], kTogether, Search{});
    for (u64 i = 0; i < counts.size(); i += kTogether) {
      const auto some = std::span(searches).subspan(i).template first<kTogether>();
      for (u64 most = std::ranges::max(some, {}, &Search::count).count; most > 1; most -= most / 2) {
#pragma GCC unroll 4
        for (auto& [first, count, low] : some) {
          const u64 half = count / 2;
          first += half & (0 - u64{keys[first + half] <= low});
          count -= half;
        }
      }
    }
    for (u64 i = 0; i < counts.size(); ++i) {
      const auto [first, count, low] = searches[i];
      counts[i] = first + (count & u64{keys[first] <= low});
    }
  }

 private:
  PackedArray keys_;
  PackedArray buckets_;
};

}  // namespace tseed
