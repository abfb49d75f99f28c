#pragma once

#include "adapters/common/byte_buffer.hpp"

namespace tseed::app {

inline constexpr std::uint64_t kLineBases = 60;

inline void append_fasta_lines(std::string_view bases, ByteBuffer& text) {
  for (std::size_t at = 0; at < bases.size(); at += kLineBases) text << bases.substr(at, kLineBases) << '\n';
}

}  // namespace tseed::app
