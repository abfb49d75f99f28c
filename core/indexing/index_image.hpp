#pragma once

#include <span>
#include <vector>

#include "core/index/rank_index.hpp"
#include "core/support/packed_vector.hpp"

namespace tseed {

/// An index under construction. Later stages search the sections that earlier ones have put here.
class IndexImage {
 public:
  [[nodiscard]] const Sections& sections() const { return sections_; }
  [[nodiscard]] Parameters& parameters() { return sections_.parameters; }

  PackedVector& put(Section section, PackedVector array) {
    const auto id = static_cast<u32>(section);
    sections_.arrays[id] = array.view();
    return owned_[id] = std::move(array);
  }
  void put(Section section, std::span<const u64> values) { put(section, PackedVector::narrowest(values)); }

  /// A zeroed section of structs.
  template <class T>
  std::span<T> put_records(Section section, u64 count) {
    put(section, PackedVector(count * sizeof(T) / sizeof(u64), 64));
    return records<T>(section);
  }

  template <class T>
  std::span<T> records(Section section) {
    PackedVector& array = owned_[static_cast<u32>(section)];
    return {reinterpret_cast<T*>(array.words()), array.view().bytes() / sizeof(T)};
  }

  /// Stores sorted keys, all below `universe`, for a RankIndex.
  void put_rank_index(Section buckets, std::span<const u64> keys, u64 universe) {
    constexpr u64 kKeysPerBucket = 4;
    const u32 width = std::min(bits_for(universe / (keys.size() / kKeysPerBucket + 1)), PackedArray::kWidestUnaligned);
    PackedVector lows(keys.size(), width);
    PackedVector firsts(RankIndex::bucket_count(universe, width), bits_for(keys.size()));
    u64 next = 0;
    for (u64 bucket = 0; bucket < firsts.view().size(); ++bucket) {
      firsts.set(bucket, next);
      for (; next < keys.size() && keys[next] >> width == bucket; ++next) lows.set(next, keys[next] & low_mask(width));
    }
    put(buckets, std::move(firsts));
    put(next_section(buckets), std::move(lows));
  }

 private:
  Sections sections_;
  std::array<PackedVector, kSectionCount> owned_;
};

}  // namespace tseed
