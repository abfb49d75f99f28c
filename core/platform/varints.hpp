#pragma once

#include <cstdint>

namespace tseed {

// Numbers at seven bits to a byte, lowest first. A byte's highest bit says that more follow.

template <class Bytes>
void append_varint(std::uint64_t number, Bytes& bytes) {
  using Byte = typename Bytes::value_type;
  for (; number >= 128; number >>= 7) bytes.push_back(static_cast<Byte>(number | 128));
  bytes.push_back(static_cast<Byte>(number));
}

template <class Byte>
std::uint64_t take_varint(const Byte*& bytes) {
  std::uint64_t number = *bytes & 127;
  for (unsigned shift = 7; (*bytes++ & 128) != 0; shift += 7)
    number |= static_cast<std::uint64_t>(*bytes & 127) << shift;
  return number;
}

}  // namespace tseed
