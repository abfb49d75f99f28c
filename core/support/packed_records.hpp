#pragma once

#include "core/support/integers.hpp"
#include "core/support/memory.hpp"

namespace tseed {

/// Some bits of a record, which one unaligned load reads. At most 56 wide.
struct Field {
  u32 byte = 0;
  u32 shift = 0;
  u64 mask = 0;

  Field() = default;
  Field(u64 first_bit, u64 width) : byte(first_bit / 8), shift(first_bit % 8), mask(low_mask(width)) {}
};

/// Records of a whole number of bytes, whose fields' widths are known only at run time. Eight readable bytes follow.
class PackedRecords {
 public:
  PackedRecords() = default;
  PackedRecords(const u8* data, u64 record_bytes) : data_(data), record_bytes_(record_bytes) {}

  [[nodiscard]] const u8* address(u64 record) const { return data_ + record * record_bytes_; }
  /// A record's first 64 bits.
  [[nodiscard]] u64 head(u64 record) const { return load(address(record)); }
  [[nodiscard]] u64 get(u64 record, Field field) const {
    return (load(address(record) + field.byte) >> field.shift) & field.mask;
  }

  /// Into a record that is still zero there.
  static void put(u8* record, Field field, u64 value) {
    const u64 word = load(record + field.byte) | (value << field.shift);
    std::memcpy(record + field.byte, &word, sizeof word);
  }

 private:
  static u64 load(const u8* bytes) {
    u64 word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
  }

  const u8* data_ = nullptr;
  u64 record_bytes_ = 0;
};

}  // namespace tseed
