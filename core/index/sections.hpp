#pragma once

#include <array>
#include <span>
#include <string>

#include "core/support/error.hpp"
#include "core/support/packed_array.hpp"

namespace tseed {

/// The arrays of an index, described in docs/file-format.md. The numbers are stored in the file: append only.
/// A RankIndex takes two numbers in a row, its buckets and then its keys, and so do RankedBits.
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
  kOtherLetters,
  kRunBlocks,
  kRunDirectory,
  kSpanRanks,
  kSampledRuns,
  kSampledRunRanks,
  kSamplePositions,
  kFragmentHeads,
  kPhiBuckets,
  kPhiKeys,
  kPhiShifts,
  kKmerIntervals,
  kKmerToeholds,
  kPresenceFilter,
  kMinimizers,
  kNodes,
  kMarks,
  kSegmentBuckets,
  kSegmentKeys,
  kSegmentStarts,
  kSegmentTargets,
  kSureSegments,
  kBreakBuckets,
  kBreakKeys,
  kBreakPositions,
  kRepeatFilter,
  kTextRows,
  kDepths,
  kAltRanks,
  kReferenceNotes,
};

inline constexpr std::array kSectionNames = {"parameters",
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
                                             "other_letters",
                                             "run_blocks",
                                             "run_directory",
                                             "span_ranks",
                                             "sampled_runs",
                                             "sampled_run_ranks",
                                             "sample_positions",
                                             "fragment_heads",
                                             "phi_buckets",
                                             "phi_keys",
                                             "phi_shifts",
                                             "kmer_intervals",
                                             "kmer_toeholds",
                                             "presence_filter",
                                             "anchors",
                                             "nodes",
                                             "marks",
                                             "segment_buckets",
                                             "segment_keys",
                                             "segment_starts",
                                             "segment_targets",
                                             "sure_segments",
                                             "break_buckets",
                                             "break_keys",
                                             "break_positions",
                                             "repeat_filter",
                                             "text_rows",
                                             "depths",
                                             "alt_ranks",
                                             "reference_notes"};
inline constexpr u32 kSectionCount = kSectionNames.size();
static_assert(kSectionCount == static_cast<u32>(Section::kReferenceNotes) + 1);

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
  /// Maximal runs, before the table splits any.
  u64 bwt_runs = 0;
  /// The widths of a row or position, and of a count of rows in an entrance.
  u64 position_bits = 0;
  u64 count_bits = 0;
  u64 cell_bits = 0;
  u64 text_row_spacing = 0;
  u64 sample_spacing = 0;
  u64 table_k = 0;
  u64 filter_k = 0;
  u64 minimizer_k = 0;
  u64 tunnel_length = 0;
  u64 stride = 0;
  u64 depth = 0;
  u64 copies = 0;
  /// Marks and narrowings.
  u64 marks = 0;
  /// Nodes that can be jumped from, the rows in their entrances, and those of the rows that are marked.
  u64 open_nodes = 0;
  u64 entrance_rows = 0;
  u64 marked_rows = 0;
  /// 1 if the map is an alignment of each haplotype. 0 if it was carried over from format 1 or 2, which guessed it.
  u64 is_map_aligned = 0;
  // An older format has the values given here.
  u64 context_length = 19;
  /// The width of a stored break's reach.
  u64 reach_bits = 0;
  /// A minimizer is stored if its hash is among the least in this many.
  u64 minimizer_spacing = 1;

  [[nodiscard]] u64 rows() const { return base_rows[0] + base_rows[1] + base_rows[2] + base_rows[3]; }
};
static_assert(sizeof(Parameters) == 31 * sizeof(u64));

inline constexpr u64 kMostPositionBits = 48;
inline constexpr u64 kMaxTextLength = low_mask(kMostPositionBits);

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

  [[nodiscard]] const u8* bytes(Section section, u64 count) const {
    require_consistent((*this)[section].width() == 8, kSectionNames[static_cast<u32>(section)]);
    return sized(section, count).data<u8>();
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
