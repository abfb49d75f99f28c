#pragma once

#include <optional>

#include "core/panel/panel.hpp"
#include "core/support/packed_vector.hpp"

namespace tseed {

inline constexpr u64 kPanelVersion = 1;

/// The bytes of a panel's file, which docs/file-format.md describes.
PackedVector panel_image(const Panel& panel, u64 index_checksum);

/// Nothing unless the bytes are a whole file of this version, made from that index. They must be aligned to 8 bytes.
std::optional<Panel> panel_in(std::span<const u8> file, u64 index_checksum);

/// Whether some bytes start as a panel's file of any version does.
bool starts_as_panel(std::span<const u8> file);

}  // namespace tseed
