#pragma once

#include "core/haplotype_map/sequence_pair.hpp"

namespace tseed {

/// How well some blocks match the reference.
struct Likeness {
  i64 bases = 0;
  /// Mismatches and indels.
  i64 differences = 0;

  [[nodiscard]] double rate() const { return static_cast<double>(differences) / static_cast<double>(bases + 1); }
  Likeness& operator+=(const Likeness& more) {
    bases += more.bases;
    differences += more.differences;
    return *this;
  }
};

inline Likeness likeness_of(const SequencePair& pair, std::span<const Block> blocks) {
  Likeness likeness{0, std::ssize(blocks) - 1};
  for (const Block& block : blocks) likeness += {block.length(), pair.mismatches(block)};
  return likeness;
}

}  // namespace tseed
