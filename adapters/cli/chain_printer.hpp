#pragma once

#include "adapters/sequences/records.hpp"

namespace tseed::app {

/// Spells chains as PAF. Threads may share it.
class ChainPrinter {
 public:
  explicit ChainPrinter(const tseed_index* index);

  void print(std::span<const TextRecord> reads, const tseed_chains& found, ByteBuffer& text) const;

 private:
  void print_chain(const tseed_chain& chain, std::uint64_t anchors, ByteBuffer& text) const;

  const tseed_index* index_;
  /// For each reference sequence: its name and its length, each followed by a tab.
  std::vector<std::string> targets_;
};

}  // namespace tseed::app
