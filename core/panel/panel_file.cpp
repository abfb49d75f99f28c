#include "core/panel/panel_file.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <array>

namespace tseed {
namespace {

constexpr std::array<char, 8> kPanelMagic = {'T', 'S', 'P', 'A', 'N', 'E', 'L', '\0'};
constexpr u64 kArrayCount = 8;

struct PanelHeader {
  std::array<char, 8> magic;
  u64 version;
  /// Of all the bytes after it.
  u64 checksum;
  u64 index_checksum;
  std::array<u64, kArrayCount> sizes;
  u64 piece_count;
  u64 piece_bits;
};
static_assert(sizeof(PanelHeader) == 112);

/// In the order of the file, where each starts at a multiple of 8 bytes. The pieces come last.
template <class Visit>
void for_each_array(Panel& panel, Visit visit) {
  u64 number = 0;
  const auto visit_all = [&](auto&... arrays) { (visit(number++, arrays), ...); };
  visit_all(panel.bins, panel.spans, panel.fragment_tracks, panel.tracks, panel.alleles, panel.records, panel.markers,
            panel.sites);
}

u64 checksum_of_panel(std::span<const u8> file) {
  const std::span<const u8> covered = file.subspan(offsetof(PanelHeader, index_checksum));
  return XXH3_64bits(covered.data(), covered.size());
}

/// A word follows them, as a PackedArray needs.
u64 bytes_of_pieces(const PanelHeader& header) {
  return 8 * (divide_up(header.piece_count * header.piece_bits, 64) + 1);
}

}  // namespace

PackedVector panel_image(const Panel& panel, u64 index_checksum) {
  Panel arrays = panel;
  PanelHeader header{kPanelMagic, kPanelVersion, 0, index_checksum, {}, panel.pieces.size(), panel.pieces.width()};
  u64 bytes = sizeof header + bytes_of_pieces(header);
  for_each_array(arrays, [&](u64 number, auto array) {
    header.sizes[number] = array.size();
    bytes += round_up(array.size_bytes(), 8);
  });
  PackedVector image(bytes, 8);
  u8* out = image.data<u8>() + sizeof header;
  for_each_array(arrays, [&](u64, auto array) {
    std::ranges::copy(std::as_bytes(array), reinterpret_cast<std::byte*>(out));
    out += round_up(array.size_bytes(), 8);
  });
  std::copy_n(panel.pieces.data<u8>(), panel.pieces.bytes(), out);
  std::memcpy(image.data<u8>(), &header, sizeof header);
  header.checksum = checksum_of_panel({image.data<u8>(), bytes});
  std::memcpy(image.data<u8>(), &header, sizeof header);
  return image;
}

bool starts_as_panel(std::span<const u8> file) {
  return file.size() >= kPanelMagic.size() && std::memcmp(file.data(), kPanelMagic.data(), kPanelMagic.size()) == 0;
}

std::optional<Panel> panel_in(std::span<const u8> file, u64 index_checksum) {
  PanelHeader header{};
  if (file.size() < sizeof header || !starts_as_panel(file)) return std::nullopt;
  std::memcpy(&header, file.data(), sizeof header);
  if (header.version != kPanelVersion || header.index_checksum != index_checksum ||
      header.checksum != checksum_of_panel(file))
    return std::nullopt;
  Panel panel;
  u64 at = sizeof header;
  for_each_array(panel, [&]<class Item>(u64 number, std::span<const Item>& array) {
    array = {reinterpret_cast<const Item*>(file.data() + at), header.sizes[number]};
    at += round_up(array.size_bytes(), 8);
  });
  if (at + bytes_of_pieces(header) != file.size()) return std::nullopt;
  panel.pieces = {file.data() + at, header.piece_count, static_cast<u32>(header.piece_bits)};
  return panel;
}

}  // namespace tseed
