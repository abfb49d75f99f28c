#pragma once

#include <functional>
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

  /// It is told the size of each new section first, and may throw.
  void set_allocation_check(std::function<void(u64)> check) { allocation_check_ = std::move(check); }

  PackedVector& put(Section section, PackedVector array) {
    const auto id = static_cast<u32>(section);
    sections_.arrays[id] = array.view();
    return owned_[id] = std::move(array);
  }
  /// A zeroed section.
  PackedVector& put(Section section, u64 size, u32 width) {
    if (allocation_check_) allocation_check_(size * width / 8);
    return put(section, PackedVector(size, width));
  }
  void put(Section section, std::span<const u64> values) { put(section, PackedVector::narrowest(values)); }

  /// A zeroed section of structs.
  template <class T>
  std::span<T> put_records(Section section, u64 count) {
    put(section, count * sizeof(T) / sizeof(u64), 64);
    return records<T>(section);
  }

  template <class T>
  std::span<T> records(Section section) {
    PackedVector& array = owned_[static_cast<u32>(section)];
    return {array.data<T>(), array.view().bytes() / sizeof(T)};
  }

  /// A zeroed section of rows or positions.
  PackedVector& put_positions(Section section, u64 count) {
    return put(section, count, static_cast<u32>(sections_.parameters.position_bits));
  }

  /// Takes a section that lives elsewhere, for as long as the image is used.
  void borrow(Section section, const PackedArray& array) {
    sections_.arrays[static_cast<u32>(section)] = array;
    owned_[static_cast<u32>(section)] = {};
  }

 private:
  std::function<void(u64)> allocation_check_;
  Sections sections_;
  std::array<PackedVector, kSectionCount> owned_;
};

/// Stores a RankIndex of `count` keys below `universe`. Add them in order, and then call finish().
class RankIndexWriter {
 public:
  RankIndexWriter(IndexImage& image, Section buckets, u64 count, u64 universe)
      : width_(std::min(bits_for(universe / (count / kKeysPerBucket + 1)), PackedArray::kWidestUnaligned)),
        lows_(image.put(next_section(buckets), count, width_)),
        firsts_(image.put(buckets, RankIndex::bucket_count(universe, width_), bits_for(count))) {}

  void add(u64 key) {
    while (buckets_ <= key >> width_) firsts_.set(buckets_++, keys_);
    lows_.set(keys_++, key & low_mask(width_));
  }
  void finish() {
    while (buckets_ < firsts_.view().size()) firsts_.set(buckets_++, keys_);
  }

 private:
  static constexpr u64 kKeysPerBucket = 8;

  u32 width_;
  PackedVector& lows_;
  PackedVector& firsts_;
  u64 keys_ = 0;
  u64 buckets_ = 0;
};

inline void put_rank_index(IndexImage& image, Section buckets, std::span<const u64> keys, u64 universe) {
  RankIndexWriter writer(image, buckets, keys.size(), universe);
  for (const u64 key : keys) writer.add(key);
  writer.finish();
}

}  // namespace tseed
