#pragma once

#include <cstddef>
#include <initializer_list>

namespace tseed {

/// The empty asm is a side effect: without one, GCC 12 deletes calls to a function that only prefetches.
[[gnu::always_inline]] inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

/// All of a short read's letters, or three lines of more, without a branch on their number.
[[gnu::always_inline]] inline void prefetch_letters(const void* letters, std::size_t count) {
  for (const std::size_t halves : {0, 1, 2}) prefetch(static_cast<const char*>(letters) + count * halves / 2);
}

template <class T>
[[gnu::always_inline]] inline void prefetch_object(const T& object) {
  constexpr std::size_t kLineBytes = 64;
  const auto* const bytes = reinterpret_cast<const char*>(&object);
  for (std::size_t at = 0; at < sizeof(T); at += kLineBytes) prefetch(bytes + at);
  prefetch(bytes + sizeof(T) - 1);
}

}  // namespace tseed
