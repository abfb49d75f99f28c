#pragma once

#include <divsufsort64.h>

#include <new>
#include <string_view>
#include <vector>

#include "core/support/integers.hpp"

namespace tseed {

inline std::vector<i64> suffix_array(std::string_view text) {
  std::vector<i64> suffixes(text.size());
  const auto* letters = reinterpret_cast<const u8*>(text.data());
  if (!text.empty() && divsufsort64(letters, suffixes.data(), static_cast<i64>(text.size())) != 0) {
    throw std::bad_alloc();
  }
  return suffixes;
}

}  // namespace tseed
