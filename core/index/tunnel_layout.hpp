#pragma once

#include "core/index/sections.hpp"
#include "core/support/packed_records.hpp"

namespace tseed {

/// The tunnel at position j of R. Its entrance is the interval of R[j, j + depth).
struct Node {
  /// As a mark count: no jump starts here, because R ends within a jump or the marks would cost more than steps.
  static constexpr u64 kClosed = 127;

  u64 mark_count = kClosed;
  /// 0 if the node has no entrance.
  u64 depth = 0;
  /// Where the exit starts in the entrance of the node at j - ℓ.
  u64 exit = 0;
  /// Of the entrance; 0 if the node is closed.
  u64 rows = 0;

  [[nodiscard]] bool is_closed() const { return mark_count == kClosed; }
};

/// Adjacent rows of an entrance that follow R leftward for `distance` < ℓ bases and then have `letter`.
///
/// A narrowing is stored the same way. It is the rows that follow R rightward for `distance` bases, where that is fewer
/// rows than for one base less. A node has them up to a stride past its depth, shortest first, after its marks.
struct Mark {
  u64 distance = 0;
  u64 letter = 0;
  u64 start = 0;
  u64 rows = 0;
};

/// How nodes and marks are packed, from the lowest bit, with c = count_bits. Each is padded to whole bytes.
///
///     node: mark count (7) | depth (7) | exit (c) | rows (c) | top row (position_bits) | number of its first mark
///     mark: distance (7) | letter (3) | start (c) | rows (c) | side exit (position_bits)
class TunnelLayout {
 public:
  /// The fields that a jump reads then lie in one word.
  static constexpr u64 kMostCountBits = 23;

  TunnelLayout() = default;
  explicit TunnelLayout(const Parameters& parameters) : count_bits_(parameters.count_bits) {
    require_consistent(count_bits_ >= 1 && count_bits_ <= kMostCountBits &&
                           parameters.position_bits <= kMostPositionBits && parameters.marks <= kMaxTextLength,
                       "tunnels' widths");
    count_mask_ = low_mask(count_bits_);
    const u64 node_head = kExitShift + 2 * count_bits_;
    const u64 mark_head = kStartShift + 2 * count_bits_;
    top = {node_head, parameters.position_bits};
    first_mark = {node_head + parameters.position_bits, bits_for(parameters.marks)};
    side_exit = {mark_head, parameters.position_bits};
    node_bytes = divide_up(node_head + parameters.position_bits + bits_for(parameters.marks), 8);
    mark_bytes = divide_up(mark_head + parameters.position_bits, 8);
  }

  [[nodiscard]] Node node(u64 head) const {
    return {head & 127, (head >> 7) & 127, (head >> kExitShift) & count_mask_,
            (head >> kExitShift >> count_bits_) & count_mask_};
  }
  [[nodiscard]] Mark mark(u64 head) const {
    return {head & 127, (head >> 7) & 7, (head >> kStartShift) & count_mask_,
            (head >> kStartShift >> count_bits_) & count_mask_};
  }
  [[nodiscard]] u64 head_of(const Node& node) const {
    return node.mark_count | (node.depth << 7) | ((node.exit | (node.rows << count_bits_)) << kExitShift);
  }
  [[nodiscard]] u64 head_of(const Mark& mark) const {
    return mark.distance | (mark.letter << 7) | ((mark.start | (mark.rows << count_bits_)) << kStartShift);
  }

  u64 node_bytes = 0;
  u64 mark_bytes = 0;
  Field top;
  Field first_mark;
  Field side_exit;

 private:
  static constexpr u32 kExitShift = 14;
  static constexpr u32 kStartShift = 10;

  u64 count_bits_ = 0;
  u64 count_mask_ = 0;
};

}  // namespace tseed
