#pragma once

#include <string_view>

#include "core/haplotype_map/sampled_suffixes.hpp"
#include "core/index/reference_map.hpp"
#include "core/writing/index_image.hpp"

namespace tseed {

/// Collects the ReferenceMap as the text streams past.
class MapBuilder {
 public:
  /// Follows the map so far from left to right.
  class Cursor {
   public:
    Cursor(const MapBuilder& map, u64 position);

    /// Stretches of T that map to different bases of R get different values, but for a chance of 2^-64.
    /// The starts must not fall from call to call.
    u64 signature(u64 begin, u64 end);

   private:
    const MapBuilder& map_;
    u64 segment_;
  };

  /// Each `text` starts and ends with a separator, and lies at `offset` in T.
  void add_reference(std::string_view text, u64 offset);
  /// Needs the reference's catalog in `sections`.
  void add_collection(std::string_view text, std::span<const Range> sequences, u64 offset, const Sections& sections,
                      const Workers& workers);
  /// Takes the segments of T[begin, end) from the map of an index that starts with the same sequences.
  void copy(const ReferenceMap& older, u64 begin, u64 end);

  /// Notes the variants of the latest segments, which `bases` has from `offset` in T on.
  void note_variants(std::string_view text, PackedBases bases, u64 offset, IndexImage& image) const;

  /// Needs the final text length in the image.
  void store(IndexImage& image);

 private:
  void add_segment(u64 start, u64 end, u64 target, bool is_sure);
  void store_depths(IndexImage& image) const;

  std::optional<SampledSuffixes> suffixes_;
  /// Always ends with an unmapped segment that runs to the end of the text.
  std::vector<u64> starts_{0};
  /// As ReferenceMap::locus_key() of each start.
  std::vector<u64> keys_{0};
};

}  // namespace tseed
