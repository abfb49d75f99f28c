#pragma once

#include "core/index/text_rows.hpp"
#include "core/panel/panel.hpp"

namespace tseed {

/// Reads bases of T, on either strand.
struct TextReader {
  const Index& index;
  const TextRows& rows;

  /// They must lie in one fragment.
  void copy(i64 start, std::span<u8> codes) const {
    if (codes.empty()) return;
    const Place place = index.catalog.place({static_cast<u64>(start)}, codes.size());
    rows.copy(index, place.sequence, place.offset, codes);
    if (!place.reverse) return;
    std::ranges::reverse(codes);
    for (u8& code : codes) code = 3 - code;
  }

  void append_inserted(const BinVariant& variant, std::vector<u8>& codes) const {
    codes.resize(codes.size() + variant.inserted.length());
    const std::span<u8> room = std::span(codes).last(variant.inserted.length());
    variant.has_bases() ? static_cast<void>(std::ranges::copy(variant.stored, room.begin()))
                        : copy(variant.source, room);
  }
  void append_reference(Range bases, std::vector<u8>& codes) const {
    codes.resize(codes.size() + bases.length());
    index.catalog.reference().unpack(bases.begin, std::span(codes).last(bases.length()));
  }
};

}  // namespace tseed
