#pragma once

#include "adapters/aligner/aligned_read.hpp"

namespace tseed::app {

/// What some batches held, and what came of them.
struct Tally {
  Tally() = default;
  Tally(const MoleculeBatch& batch, const tseed_records& found);

  /// Keeps the later one's insert sizes.
  void add(const Tally& later);

  /// Empty unless one was learnt.
  [[nodiscard]] std::string describe_insert_sizes() const;
  /// The members of a JSON object, each with a comma after it.
  [[nodiscard]] std::string as_json_members() const;

  std::uint64_t reads = 0;
  std::uint64_t bases = 0;
  std::uint64_t mapped = 0;
  std::uint64_t paired = 0;
  std::uint64_t proper = 0;
  std::uint64_t split = 0;
  std::uint64_t off_reference = 0;
  /// Single reads and pairs, by the way that they took.
  std::uint64_t direct = 0;
  std::uint64_t searched = 0;
  /// Of the primary records that are mapped.
  std::uint64_t aligned_bases = 0;
  std::uint64_t clipped_bases = 0;
  std::uint64_t edits = 0;
  std::array<std::uint64_t, 61> reads_by_mapq{};
  /// Whether any pair's mates differ in their bases.
  bool has_unlike_mates = false;
  std::array<tseed_insert_size, 4> insert_sizes{};
};

}  // namespace tseed::app
