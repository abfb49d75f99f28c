#pragma once

#include <span>
#include <vector>

#include "core/platform/varints.hpp"
#include "core/support/packed_array.hpp"

// The panel is the index's haplotypes, laid along the reference. docs/impute.md explains its words.

namespace tseed {

/// A marker is a k-mer whose count in the reads is evidence. It is odd, so that none is its own reverse complement.
inline constexpr i64 kMarkerLength = 31;

/// A short stretch of R's forward strand, within which a mosaic follows one haplotype.
struct Bin {
  i64 start;
  u32 length;
  /// Of its alleles among all. The first is the reference's.
  u32 first_allele;

  [[nodiscard]] Range bases() const { return {start, start + length}; }
};
static_assert(sizeof(Bin) == 16);

/// What some haplotypes spell in place of a bin, and the kMarkerLength - 1 bases that follow. An insertion belongs
/// to the bin in which it starts, and a deletion may leave bins empty.
struct BinAllele {
  /// Where its markers, and then its variants, are encoded.
  u64 record;
  /// Without the bases that follow.
  u32 length;
  u32 carriers : 30;
  /// A variant crosses the bin's start, or its end. A mosaic cannot change its haplotype there.
  u32 starts_inside : 1;
  u32 ends_inside : 1;

  [[nodiscard]] bool is_tied() const { return starts_inside != 0 || ends_inside != 0; }
};
static_assert(sizeof(BinAllele) == 16);

/// A stretch of a haplotype that runs along one fragment of the reference. The reference fills up its first and last
/// bins.
struct Track {
  /// Of its alleles' numbers, one for each bin.
  u64 first_piece;
  u32 first_bin;
  u32 end_bin;
  u32 genome;
  u32 is_reversed;

  [[nodiscard]] bool has(u32 bin) const { return first_bin <= bin && bin < end_bin; }
};
static_assert(sizeof(Track) == 24);

/// Tells which alleles spell the k-mers that start in T's forward strand, from `start` up to the next span's.
struct TextSpan {
  /// The text lies on no track. It is an allele of no bin, or has no marker at all.
  static constexpr u32 kLoose = ~u32{0};
  static constexpr u32 kBlank = kLoose - 1;

  i64 start;
  u32 track;
  /// The lowest of its bins, or its loose allele.
  u32 number;
};
static_assert(sizeof(TextSpan) == 16);

struct MarkerFacts {
  static constexpr u32 kAllHaplotypes = 127;

  /// It lies in several bins.
  u8 is_shared : 1;
  /// How often it occurs on no track, for each kAllHaplotypes haplotypes.
  u8 strays : 7;
};
static_assert(sizeof(MarkerFacts) == 1);

/// One copy of a shared marker.
struct MarkerSite {
  u32 marker;
  u32 bin;
  u32 allele;

  auto operator<=>(const MarkerSite&) const = default;
};

/// Each is stored as the difference from the one before.
struct PlacedMarker {
  i64 offset = 0;
  i64 marker = 0;

  void append_after(PlacedMarker before, std::vector<u8>& bytes) const {
    append_varint(offset - before.offset, bytes);
    append_varint(marker >= before.marker ? 2 * (marker - before.marker) : 2 * (before.marker - marker) - 1, bytes);
  }
  void take_next(const u8*& bytes) {
    offset += static_cast<i64>(take_varint(bytes));
    const auto step = static_cast<i64>(take_varint(bytes));
    marker += step % 2 == 0 ? step / 2 : -(step + 1) / 2;
  }
};

/// How an allele differs from its bin in one place.
struct BinVariant {
  /// More are not stored, but read from the index when they are needed.
  static constexpr u64 kMostStoredBases = 64;

  /// In the bin, and in the allele.
  Range removed;
  Range inserted;
  /// The inserted bases' codes, or else their checksum.
  std::span<const u8> stored;
  /// Where T has them, if they are not stored.
  i64 source = 0;

  [[nodiscard]] bool has_bases() const { return static_cast<u64>(inserted.length()) <= kMostStoredBases; }
  bool operator==(const BinVariant& other) const {
    return removed == other.removed && inserted.length() == other.inserted.length() &&
           std::ranges::equal(stored, other.stored);
  }

  void append_to(std::vector<u8>& bytes) const {
    for (const i64 number : {removed.begin, removed.length(), inserted.begin, inserted.length()})
      append_varint(number, bytes);
    bytes.insert(bytes.end(), stored.begin(), stored.end());
    if (!has_bases()) append_varint(source, bytes);
  }
  static BinVariant take(const u8*& bytes) {
    const auto take_range = [&] {
      const auto begin = static_cast<i64>(take_varint(bytes));
      return Range{begin, begin + static_cast<i64>(take_varint(bytes))};
    };
    BinVariant variant{take_range(), take_range(), {}};
    variant.stored = {bytes, variant.has_bases() ? static_cast<u64>(variant.inserted.length()) : sizeof(u64)};
    bytes += variant.stored.size();
    if (!variant.has_bases()) variant.source = static_cast<i64>(take_varint(bytes));
    return variant;
  }
};

/// Calls visit(variant) for each of a count of them, and returns the bytes that follow.
template <class Visit>
const u8* take_variants(const u8* bytes, Visit visit) {
  for (u64 left = take_varint(bytes); left > 0; --left) visit(BinVariant::take(bytes));
  return bytes;
}

/// Read-only views of arrays that must outlive it.
struct Panel {
  /// These three end with one more, which only marks the end.
  std::span<const Bin> bins;
  std::span<const TextSpan> spans;
  /// The reference's own track, for each of its fragments. The others of that fragment follow it, by their first bins.
  std::span<const u32> fragment_tracks;
  std::span<const Track> tracks;
  /// Those of the bins, and then the loose ones.
  std::span<const BinAllele> alleles;
  std::span<const u8> records;
  std::span<const MarkerFacts> markers;
  /// Sorted.
  std::span<const MarkerSite> sites;
  PackedArray pieces;

  [[nodiscard]] u32 bin_count() const { return static_cast<u32>(bins.size() - 1); }
  [[nodiscard]] std::span<const BinAllele> alleles_of(u32 bin) const {
    return alleles.subspan(bins[bin].first_allele, bins[bin + 1].first_allele - bins[bin].first_allele);
  }
  [[nodiscard]] bool has_tied_allele(u32 bin) const {
    return std::ranges::any_of(alleles_of(bin), &BinAllele::is_tied);
  }
  /// Its number among those of the bin.
  [[nodiscard]] u32 allele_at(const Track& track, u32 bin) const {
    return static_cast<u32>(pieces[track.first_piece + bin - track.first_bin]);
  }
  /// The bin that has a base of R, or else the next.
  [[nodiscard]] u32 bin_from(i64 position) const {
    const auto ends_before = [&](const Bin& bin) { return bin.bases().end <= position; };
    return static_cast<u32>(std::partition_point(bins.begin(), bins.end() - 1, ends_before) - bins.begin());
  }
  /// The number of the fragment that has a bin.
  [[nodiscard]] u64 fragment_of(u32 bin) const {
    const auto ends_before = [&](u32 track) { return tracks[track].end_bin <= bin; };
    return std::partition_point(fragment_tracks.begin(), fragment_tracks.end() - 1, ends_before) -
           fragment_tracks.begin();
  }
  /// Those that have any of some bins of one fragment, in order.
  [[nodiscard]] std::vector<u32> tracks_in(Range some_bins) const {
    const u64 fragment = fragment_of(static_cast<u32>(some_bins.begin));
    std::vector<u32> found;
    for (u32 track = fragment_tracks[fragment];
         track < fragment_tracks[fragment + 1] && tracks[track].first_bin < some_bins.end; ++track) {
      if (tracks[track].end_bin > some_bins.begin) found.push_back(track);
    }
    return found;
  }
  [[nodiscard]] std::span<const MarkerSite> sites_of(u32 marker) const {
    const auto found = std::ranges::equal_range(sites, marker, {}, &MarkerSite::marker);
    return {found.begin(), found.end()};
  }

  /// Calls visit(offset, marker) for each, in order. Returns the bytes that follow them.
  template <class Visit>
  const u8* for_each_marker(const BinAllele& allele, Visit visit) const {
    const u8* bytes = &records[allele.record];
    PlacedMarker placed;
    for (u64 left = take_varint(bytes); left > 0; --left) {
      placed.take_next(bytes);
      visit(placed.offset, static_cast<u32>(placed.marker));
    }
    return bytes;
  }
  [[nodiscard]] std::vector<BinVariant> variants_of(const BinAllele& allele) const {
    std::vector<BinVariant> variants;
    take_variants(for_each_marker(allele, [](i64, u32) {}), [&](const BinVariant& one) { variants.push_back(one); });
    return variants;
  }
};

}  // namespace tseed
