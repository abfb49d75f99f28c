#pragma once

#include <sdsl/qsufsort.hpp>
#include <string_view>

#include "core/support/integers.hpp"

namespace tseed {

inline sdsl::int_vector<> suffix_array(std::string_view text) {
  if (text.empty()) return sdsl::int_vector<>(0);
  // The sorter wants a 0 at the end and nowhere else, and a bit to spare in each number.
  sdsl::int_vector<> symbols(text.size() + 1, 0, std::max(bits_for(text.size() + 1), 9U) + 1);
  for (u64 i = 0; i < text.size(); ++i) symbols[i] = static_cast<u8>(text[i]) + 1;
  sdsl::int_vector<> suffixes;
  sdsl::qsufsort::sorter<>().do_sort(suffixes, symbols);
  for (u64 rank = 0; rank < text.size(); ++rank) suffixes[rank] = suffixes[rank + 1];
  suffixes.resize(text.size());
  return suffixes;
}

}  // namespace tseed
