#pragma once

#include <optional>

#include "core/index/tunnel_layout.hpp"

namespace tseed {

/// Rows [begin, end) of an entrance.
struct EntranceRows {
  u64 begin = 0;
  u64 end = 0;

  [[nodiscard]] u64 size() const { return end - begin; }
};

/// What the marks make of some rows of an entrance over a number of bases.
struct Passage {
  /// Rows of the entrance above the given ones, and among them, that leave R on the way.
  u64 lost_above = 0;
  u64 lost = 0;
  /// The first of the given rows that stays, if it was asked for.
  u64 top = 0;

  /// Where the rows that stay for a whole jump arrive, in the entrance of the node at j - ℓ.
  [[nodiscard]] EntranceRows exit_of(const Node& node, EntranceRows rows) const {
    const u64 begin = node.exit + rows.begin - lost_above;
    return {begin, begin + rows.size() - lost};
  }
};

/// Those of some rows of an entrance that leave R at one distance by one letter.
struct Branch {
  /// The rows that they reach as they leave. Empty if there are none.
  u64 begin = 0;
  u64 end = 0;
  /// The first of them, in the entrance.
  u64 top = ~u64{0};
};

/// Gagie's tunnels: nodes in the order of R, and their marks.
class Tunnels {
 public:
  static constexpr u64 kLongest = 64;

  Tunnels() = default;
  explicit Tunnels(const Sections& sections)
      : length_(static_cast<i64>(sections.parameters.tunnel_length)),
        stride_(static_cast<i64>(sections.parameters.stride)),
        depth_(static_cast<i64>(sections.parameters.depth)),
        layout_(sections.parameters) {
    require_consistent(stride_ >= 1 && stride_ <= length_ && length_ <= i64{kLongest} && length_ % stride_ == 0 &&
                           depth_ >= 1 && depth_ <= i64{kLongest},
                       "tunnels");
    node_count_ = divide_up(sections.parameters.reference_length, stride_);
    // A last node says where the marks end.
    nodes_ = {sections.bytes(Section::kNodes, (node_count_ + 1) * layout_.node_bytes), layout_.node_bytes};
    marks_ = {sections.bytes(Section::kMarks, sections.parameters.marks * layout_.mark_bytes), layout_.mark_bytes};
    nodes_per_jump_ = length_ / stride_;
    stride_inverse_ = ~u64{0} / stride_;
  }

  [[nodiscard]] i64 length() const { return length_; }
  [[nodiscard]] i64 stride() const { return stride_; }
  [[nodiscard]] i64 depth() const { return depth_; }
  [[nodiscard]] i64 nodes_per_jump() const { return nodes_per_jump_; }
  [[nodiscard]] u64 node_count() const { return node_count_; }

  /// The last node at or before a position of R. A multiplication stands in for the division.
  [[nodiscard]] i64 node_at(i64 position) const { return static_cast<i64>(scale_hash(stride_inverse_, position + 1)); }
  [[nodiscard]] Node node(i64 number) const { return layout_.node(nodes_.head(number)); }
  /// The first row of a node's entrance.
  [[nodiscard]] u64 top(i64 node) const { return nodes_.get(node, layout_.top); }
  [[nodiscard]] u64 first_mark(i64 node) const { return nodes_.get(node, layout_.first_mark); }
  [[nodiscard]] Mark mark(u64 number) const { return layout_.mark(marks_.head(number)); }

  [[nodiscard]] const u8* node_address(i64 node) const { return nodes_.address(node); }
  [[nodiscard]] const u8* mark_address(u64 number) const { return marks_.address(number); }

  /// The open node at which a search for R[end - most, end) can land, without a step. That takes bases from the node on
  /// that are as many as its depth, or under a stride more. Requires end >= depth().
  [[nodiscard]] std::optional<i64> landing_before(i64 end, i64 most) const {
    i64 number = node_at(end - depth_);
    i64 bases = end - number * stride_;
    for (; number > 0 && bases < static_cast<i64>(node(number).depth); --number) bases += stride_;
    const Node found = node(number);
    if (found.is_closed() || bases > most || static_cast<u64>(bases) - found.depth >= static_cast<u64>(stride_))
      return std::nullopt;
    return number;
  }

  /// The rows of an open node's entrance that spell R[j, j + bases), up to a stride past its depth.
  [[nodiscard]] EntranceRows narrow(i64 number, const Node& node, u64 bases) const {
    EntranceRows rows{0, node.rows};
    for (u64 i = first_mark(number) + node.mark_count, end = first_mark(number + 1); i < end; ++i) {
      const Mark narrowing = mark(i);
      rows = narrowing.distance <= bases ? EntranceRows{narrowing.start, narrowing.start + narrowing.rows} : rows;
    }
    return rows;
  }

  /// Follows rows of an open node for `bases` <= ℓ bases of R: the paper's rank queries.
  template <bool kFindsTop>
  [[nodiscard]] Passage pass(i64 number, const Node& node, EntranceRows rows, u64 bases) const {
    Passage passage{.top = rows.begin};
    if (node.mark_count == 0) return passage;
    u64 lost_above_end = 0;
    for (u64 i = first_mark(number), last = i + node.mark_count; i < last; ++i) {
      const Mark one = mark(i);
      const u64 end = one.start + (one.distance < bases ? one.rows : 0);
      passage.lost_above += std::min(std::max(rows.begin, one.start), end) - one.start;
      lost_above_end += std::min(std::max(rows.end, one.start), end) - one.start;
      if (kFindsTop) passage.top = one.start <= passage.top ? std::max(passage.top, end) : passage.top;
    }
    passage.lost = lost_above_end - passage.lost_above;
    return passage;
  }

  /// Those of the rows that follow R for exactly `distance` bases and then have `base`.
  [[nodiscard]] Branch branch(i64 number, const Node& node, EntranceRows rows, u64 distance, u32 base) const {
    Branch found;
    u64 side_exit = 0;
    for (u64 i = first_mark(number), last = i + node.mark_count; i < last; ++i) {
      const Mark one = mark(i);
      if (one.distance != distance || one.letter != base) continue;
      const u64 end = one.start + one.rows;
      side_exit = marks_.get(i, layout_.side_exit);
      found.begin += std::clamp(rows.begin, one.start, end) - one.start;
      found.end += std::clamp(rows.end, one.start, end) - one.start;
      if (rows.begin < end) found.top = std::min(found.top, std::max(rows.begin, one.start));
    }
    return {side_exit + found.begin, side_exit + found.end, found.top};
  }

 private:
  i64 length_ = 0;
  i64 stride_ = 0;
  i64 depth_ = 0;
  i64 nodes_per_jump_ = 0;
  u64 stride_inverse_ = 0;
  u64 node_count_ = 0;
  TunnelLayout layout_;
  PackedRecords nodes_;
  PackedRecords marks_;
};

}  // namespace tseed
