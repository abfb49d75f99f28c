#pragma once

#include <string_view>

#include "align/support.hpp"

namespace tseed::align {

/// Throws for an unknown name.
tseed_align_options preset_named(std::string_view name);

/// Options that have been checked.
struct Settings : tseed_align_options {
  explicit Settings(const tseed_align_options& given);

  [[nodiscard]] bool has(u32 flag) const { return (flags & flag) != 0; }
  /// How to chain the reads for these options.
  [[nodiscard]] tseed_chain_options chaining(bool lists_all = true) const;

  dp::Scores scores;
  /// Whether they would clip an end that a chain keeps, by the scores that tunnelseed.h states for chains.
  bool is_stricter_than_chains;
};

}  // namespace tseed::align
