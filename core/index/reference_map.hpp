#pragma once

#include <optional>

#include "core/index/rank_index.hpp"
#include "core/index/text.hpp"

namespace tseed {

/// Where each base of T lies in R. The forward strand is cut into segments, each of which runs along one diagonal of
/// R, substitutions included, or is unmapped. The reference maps to itself.
class ReferenceMap {
 public:
  /// R starts with a separator, so no base maps to 0.
  static constexpr i64 kUnmapped = 0;

  /// Depths are kept for bases of R this far apart.
  static constexpr i64 kDepthSpacing = 256;

  /// What is left of a segment from some position on.
  struct Stretch {
    i64 target;
    u64 length;
    /// Where the segment starts on the forward strand.
    u64 start;
    /// The haplotype surely belongs there.
    bool is_sure;

    [[nodiscard]] i64 locus_key() const { return 2 * target + (is_sure ? 1 : 0); }
  };

  ReferenceMap() = default;
  explicit ReferenceMap(const Sections& sections)
      : text_length_(sections.parameters.text_length),
        reference_length_(static_cast<i64>(sections.parameters.reference_length)),
        segments_(sections, Section::kSegmentBuckets, forward_length(text_length_)),
        starts_(sections.sized(Section::kSegmentStarts, segments_.size() + 1)),
        targets_(sections.sized(Section::kSegmentTargets, segments_.size())),
        sure_(sections.sized(Section::kSureSegments, segments_.size())),
        depths_(sections[Section::kDepths]),
        mean_depth_(text_length_ / std::max<u64>(reference_length_, 1)) {
    require_consistent(depths_.size() == 0 || depths_.size() == depth_count(reference_length_), "depths");
  }

  static u64 depth_count(u64 reference_length) { return reference_length / 2 / kDepthSpacing + 1; }

  [[nodiscard]] Stretch stretch_from(TextPos position) const {
    return stretch_in(segments_.count_through(on_forward_strand(position)) - 1, position);
  }
  /// Calls visit(i, stretch_from(position_of(i))) for each i below `count`, with their accesses overlapped.
  template <class PositionOf, class Visit>
  void for_each_stretch(u64 count, PositionOf position_of, Visit visit) const {
    std::array<u64, RankIndex::kMostCounted> room;
    for (u64 first = 0; first < count; first += room.size()) {
      const auto counts = std::span(room).first(std::min(room.size(), count - first));
      segments_.count_through_each([&](u64 i) { return on_forward_strand(position_of(first + i)); }, counts);
      for (const u64 through : counts) {
        starts_.prefetch_item(through - 1);
        targets_.prefetch_item(through - 1);
      }
      for (u64 i = 0; i < counts.size(); ++i) visit(first + i, stretch_in(counts[i] - 1, position_of(first + i)));
    }
  }

  /// Where T has a base of R as the reference's own.
  [[nodiscard]] TextPos reference_position(i64 position) const {
    return {position + (2 * position < reference_length_ ? 0 : text_length_ - reference_length_)};
  }

  /// Equal for two positions if they map to the same base, and are both sure or both not.
  [[nodiscard]] i64 locus_key(TextPos position) const { return stretch_from(position).locus_key(); }

  /// About how many haplotypes surely have a base of R, with the reference for one. An older index knows only the mean.
  [[nodiscard]] u64 depth(i64 position) const {
    return depths_.size() == 0 ? mean_depth_ : depths_[depth_number(position)];
  }
  /// The base of R's forward strand at which depth() is exact. Nothing for an older index.
  [[nodiscard]] std::optional<i64> depth_sample(i64 position) const {
    if (depths_.size() == 0) return std::nullopt;
    return static_cast<i64>(depth_number(position)) * kDepthSpacing + kDepthSpacing / 2 - 1;
  }
  template <class Fetch = FetchNow>
  void prefetch_depth(i64 position, Fetch&& fetch = {}) const {
    depths_.prefetch_item(depth_number(position), fetch);
  }
  [[nodiscard]] u64 mean_depth() const { return mean_depth_; }

 private:
  [[nodiscard]] Stretch stretch_in(u64 segment, TextPos position) const {
    const u64 forward = on_forward_strand(position);
    const u64 start = starts_[segment];
    const u64 into = forward - start;
    const auto first = static_cast<i64>(targets_[segment]);
    const i64 target = first + static_cast<i64>(into);
    const bool is_sure = sure_[segment] != 0;
    // By arithmetic, since the strand could not be predicted.
    const u64 is_reverse = 0 - u64{forward != position.value};
    const auto by_strand = [&](u64 if_forward, u64 if_reverse) {
      return if_forward ^ ((if_forward ^ if_reverse) & is_reverse);
    };
    const auto mapped = static_cast<i64>(by_strand(target, mirror<i64>(target, 1, reference_length_)));
    return {first == kUnmapped ? kUnmapped : mapped, by_strand(starts_[segment + 1] - forward, into + 1), start,
            is_sure};
  }

  [[nodiscard]] u64 depth_number(i64 position) const {
    return std::clamp<i64>(std::min(position, reference_length_ - position), 0, reference_length_ / 2) / kDepthSpacing;
  }
  [[nodiscard]] u64 on_forward_strand(TextPos position) const {
    return std::min(position.value, mirror<u64>(position.value, 1, text_length_));
  }

  u64 text_length_ = 0;
  i64 reference_length_ = 0;
  RankIndex segments_;
  PackedArray starts_;
  PackedArray targets_;
  PackedArray sure_;
  PackedArray depths_;
  u64 mean_depth_ = 0;
};

}  // namespace tseed
