#pragma once

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cstdint>
#include <string_view>

namespace tseed::app {

inline std::string_view without_mate_number(std::string_view name) {
  const bool has_number = name.size() > 2 && name[name.size() - 2] == '/' && name.back() >= '0' && name.back() <= '9';
  return name.substr(0, name.size() - (has_number ? 2 : 0));
}

/// A hash of a read's name, by which equal reads spread over equal places. It is the same in every command.
inline std::uint64_t dice_for(std::string_view name) {
  name = without_mate_number(name);
  return XXH3_64bits(name.data(), name.size());
}

}  // namespace tseed::app
