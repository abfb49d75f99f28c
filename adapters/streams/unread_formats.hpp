#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace tseed::app {

/// Of the only version of GBZ that is read.
inline constexpr std::string_view kGbzStart{"GBZ \1\0\0\0", 8};

/// A format that is known and cannot be read.
struct Refusal {
  /// What it is, and what to do.
  std::string cause;
  /// Such a file is not to be passed over, even in an archive.
  bool holds_genomes = false;
};

/// By a file's first bytes, and by its last ones if it has a descriptor that can seek.
std::optional<Refusal> refusal_for(std::string_view start, int descriptor, const std::string& label);

}  // namespace tseed::app
