#include <cstdlib>

#include "tests/unit/split_text.hpp"

/// However the bytes arrive, and with or without the four-line shortcut, the same records must come out.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using tseed::test::split_text;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  const auto plain = split_text(text, 1 << 16, false);
  for (const std::size_t chunk_bytes : {size % 37 + 1, std::size_t{1} << 16}) {
    const auto other = split_text(text, chunk_bytes, true);
    if (other.records != plain.records || other.failure.empty() != plain.failure.empty()) std::abort();
  }
  // Small limits reach the code that refuses long records.
  if (!plain.records.starts_with(split_text(text, 16, true, {.bases = 40, .name = 8, .header = 20}).records))
    std::abort();
  return 0;
}
