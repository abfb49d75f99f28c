#pragma once

#include <vector>

#include "core/support/integers.hpp"

namespace tseed {

// Numbers at seven bits to a byte, lowest first. A byte's highest bit says that more follow.

inline void append_varint(u64 number, std::vector<u8>& bytes) {
  for (; number >= 128; number >>= 7) bytes.push_back(static_cast<u8>(number | 128));
  bytes.push_back(static_cast<u8>(number));
}

inline u64 take_varint(const u8*& bytes) {
  u64 number = *bytes & 127;
  for (u32 shift = 7; *bytes++ >= 128; shift += 7) number |= u64{*bytes & 127U} << shift;
  return number;
}

}  // namespace tseed
