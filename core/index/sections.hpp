#pragma once

#include <array>
#include <span>
#include <string>

#include "core/support/error.hpp"
#include "core/support/packed_array.hpp"

namespace tseed {

/// The arrays of an index, described in docs/file-format.md. The numbers are stored in the file: append only.
/// A RankIndex takes two numbers in a row, its buckets and then its keys.
enum class Section : u32 {
  kParameters,
  kNames,
  kNameStarts,
  kSequenceLengths,
  kSequenceGenomes,
  kFragmentBuckets,
  kFragmentKeys,
  kFragmentStarts,
  kFragmentSequences,
  kFragmentOffsets,
  kReference,
  kRuns,
  kRunRows,
  kLetterSkips,
  kSampleBuckets,
  kSampleKeys,
  kSamplePositions,
  kPhiBuckets,
  kPhiKeys,
  kPhiShifts,
  kKmerIntervals,
  kKmerToeholds,
  kPresenceFilter,
  kAnchors,
  kNodes,
  kNodeTops,
  kNodeToeholds,
  kMarks,
  kMarkToeholds,
  kSideExits,
  kEntranceBuckets,
  kEntranceKeys,
  kEntranceNodes,
  kSegmentBuckets,
  kSegmentKeys,
  kSegmentStarts,
  kSegmentTargets,
  kBreakBuckets,
  kBreakKeys,
  kBreakPositions,
  kRepeatFilter,
  kSureSegments,
};

inline constexpr std::array kSectionNames = {
    "parameters",
    "names",
    "name_starts",
    "sequence_lengths",
    "sequence_genomes",
    "fragment_buckets",
    "fragment_keys",
    "fragment_starts",
    "fragment_sequences",
    "fragment_offsets",
    "reference",
    "runs",
    "run_rows",
    "letter_skips",
    "sample_buckets",
    "sample_keys",
    "sample_positions",
    "phi_buckets",
    "phi_keys",
    "phi_shifts",
    "kmer_intervals",
    "kmer_toeholds",
    "presence_filter",
    "anchors",
    "nodes",
    "node_tops",
    "node_toeholds",
    "marks",
    "mark_toeholds",
    "side_exits",
    "entrance_buckets",
    "entrance_keys",
    "entrance_nodes",
    "segment_buckets",
    "segment_keys",
    "segment_starts",
    "segment_targets",
    "break_buckets",
    "break_keys",
    "break_positions",
    "repeat_filter",
    "sure_segments",
};
inline constexpr u32 kSectionCount = kSectionNames.size();
static_assert(kSectionCount == static_cast<u32>(Section::kSureSegments) + 1);

constexpr Section next_section(Section section) { return static_cast<Section>(static_cast<u32>(section) + 1); }

/// The first section: every scalar of the index, as 64-bit words in this order.
struct Parameters {
  u64 sequences = 0;
  u64 reference_sequences = 0;
  u64 genomes = 0;
  u64 fragments = 0;
  /// |T| and |R|: both strands, with separators.
  u64 text_length = 0;
  u64 reference_length = 0;
  /// Rows whose suffix starts with each base.
  std::array<u64, 4> base_rows{};
  /// Maximal runs, before the move table splits any.
  u64 bwt_runs = 0;
  u64 run_length_bits = 0;
  u64 sample_spacing = 0;
  u64 table_k = 0;
  u64 filter_k = 0;
  u64 anchor_k = 0;
  u64 tunnel_length = 0;
  u64 stride = 0;
  u64 depth = 0;
  u64 copies = 0;
  /// Nodes that can be jumped from, the rows in their entrances, and those of the rows that are marked.
  u64 open_nodes = 0;
  u64 entrance_rows = 0;
  u64 marked_rows = 0;

  [[nodiscard]] u64 rows() const { return base_rows[0] + base_rows[1] + base_rows[2] + base_rows[3]; }
};
static_assert(sizeof(Parameters) == 23 * sizeof(u64));

inline constexpr u64 kMaxTextLength = (u64{1} << 40) - 1;

/// Throws unless a stored value is one that the builder could have written.
inline void require_consistent(bool holds, const char* part) {
  if (!holds) throw Error(Fault::kFormat, std::string("the index is damaged: inconsistent ") + part);
}

/// An index's arrays, in a mapped file or in the builder's memory. Each structure is a view made from these.
struct Sections {
  Parameters parameters;
  std::array<PackedArray, kSectionCount> arrays;

  const PackedArray& operator[](Section section) const { return arrays[static_cast<u32>(section)]; }

  [[nodiscard]] const PackedArray& sized(Section section, u64 size) const {
    require_consistent((*this)[section].size() == size, kSectionNames[static_cast<u32>(section)]);
    return (*this)[section];
  }

  /// A section of whole words, read as structs.
  template <class T>
  [[nodiscard]] std::span<const T> records(Section section) const {
    const PackedArray& array = (*this)[section];
    require_consistent(array.width() == 64 && array.bytes() % sizeof(T) == 0, kSectionNames[static_cast<u32>(section)]);
    return {array.data<T>(), array.bytes() / sizeof(T)};
  }
};

}  // namespace tseed
