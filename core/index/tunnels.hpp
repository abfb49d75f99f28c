#pragma once

#include "core/index/move_table.hpp"
#include "core/index/rank_index.hpp"

namespace tseed {

/// The tunnel at position j of R. Its entrance is the interval of R[j, j + depth).
struct Node {
  static constexpr u64 kMostRows = (1 << 24) - 1;
  /// As a mark count: no jump starts here, because R ends within a jump or the marks would cost more than steps.
  static constexpr u64 kClosed = 255;

  u64 rows : 24;
  /// Where the exit starts in the entrance of the node at j - ℓ.
  u64 exit : 24;
  /// 0 if the node has no entrance.
  u64 depth : 8;
  /// Every row of the entrance follows R for this many bases, so R[j, j + m) has the same interval up to m = reach.
  u64 reach : 8;
  /// The node's marks start here, and its narrowings follow them. A closed node has neither.
  u64 first_mark : 48;
  u64 narrowing_count : 8;
  u64 mark_count : 8;
};
static_assert(sizeof(Node) == 16);

/// Adjacent rows of an entrance that follow R leftward for `distance` < ℓ bases and then have `letter`.
///
/// A narrowing is stored the same way. It is the rows that follow R rightward for `distance` bases, where that is fewer
/// rows than for one base less. A node has them up to a stride past its depth, shortest first.
struct Mark {
  u64 start : 24;
  u64 rows : 24;
  u64 distance : 8;
  u64 letter : 8;
};
static_assert(sizeof(Mark) == 8);

/// Rows [begin, end) of an entrance.
struct EntranceRows {
  u64 begin = 0;
  u64 end = 0;
};

/// What the marks make of some rows of an entrance over a number of bases.
struct Passage {
  static constexpr u64 kTopStays = ~u64{0};

  /// Rows of the entrance above the given ones, and among them, that leave R on the way.
  u64 lost_above = 0;
  u64 lost = 0;
  /// If the top row leaves, the mark that lies just above the new top.
  u64 mark_above_top = kTopStays;
};

/// Those of some rows of an entrance that leave R at one distance by one letter.
struct Branch {
  /// One of their marks.
  u64 mark = 0;
  /// Where they are in the side exit. Empty if there are none.
  EntranceRows rows;
  bool has_top = false;
};

/// Gagie's tunnels: nodes in the order of R, their marks, and the entrances in BWT order.
class Tunnels {
 public:
  static constexpr u64 kLongest = 64;

  Tunnels() = default;
  Tunnels(const Sections& sections, const MoveTable& moves)
      : length_(static_cast<i64>(sections.parameters.tunnel_length)),
        stride_(static_cast<i64>(sections.parameters.stride)),
        depth_(static_cast<i64>(sections.parameters.depth)),
        nodes_(sections.records<Node>(Section::kNodes)),
        marks_(sections.records<Mark>(Section::kMarks)),
        tops_(sections.sized(Section::kNodeTops, nodes_.size())),
        node_toeholds_(sections.sized(Section::kNodeToeholds, nodes_.size())),
        mark_toeholds_(sections.sized(Section::kMarkToeholds, marks_.size())),
        side_exits_(sections.sized(Section::kSideExits, marks_.size())),
        entrances_(sections, Section::kEntranceBuckets, moves.key_universe()),
        entrance_nodes_(sections.sized(Section::kEntranceNodes, entrances_.size())) {
    require_consistent(stride_ >= 1 && stride_ <= length_ && length_ <= i64{kLongest} && length_ % stride_ == 0 &&
                           depth_ >= 1 && depth_ <= i64{kLongest} &&
                           nodes_.size() == divide_up(sections.parameters.reference_length, stride_),
                       "tunnels");
    nodes_per_jump_ = length_ / stride_;
    stride_inverse_ = ~u64{0} / stride_;
  }

  [[nodiscard]] i64 length() const { return length_; }
  [[nodiscard]] i64 stride() const { return stride_; }
  [[nodiscard]] i64 depth() const { return depth_; }
  [[nodiscard]] i64 nodes_per_jump() const { return nodes_per_jump_; }

  [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }
  /// The last node at or before a position of R. A multiplication stands in for the division.
  [[nodiscard]] i64 node_at(i64 position) const { return static_cast<i64>(scale_hash(stride_inverse_, position + 1)); }
  [[nodiscard]] std::span<const Mark> marks() const { return marks_; }
  [[nodiscard]] const Mark* marks_of(const Node& node) const { return marks_.data() + node.first_mark; }

  /// For each node, the MoveTable key and the position of its entrance's top row.
  [[nodiscard]] const PackedArray& tops() const { return tops_; }
  [[nodiscard]] const PackedArray& node_toeholds() const { return node_toeholds_; }
  /// For each mark, the position of the row below it, if that row follows R for longer. For a narrowing, its top's.
  [[nodiscard]] const PackedArray& mark_toeholds() const { return mark_toeholds_; }

  /// For each mark, the MoveTable key of the first row that those of its distance and letter reach as they leave.
  [[nodiscard]] const PackedArray& side_exits() const { return side_exits_; }

  /// The keys of the tops of the entrances that a search may enter from its rows, and their nodes.
  /// Copies in R share an entrance and are adjacent.
  [[nodiscard]] const RankIndex& entrances() const { return entrances_; }
  [[nodiscard]] const PackedArray& entrance_nodes() const { return entrance_nodes_; }

  /// The number among the marks of the narrowing that is the interval of R[j, j + bases). Requires bases > reach.
  [[nodiscard]] u64 narrowing(const Node& node, u64 bases) const {
    const u64 first = node.first_mark + node.mark_count;
    u64 chosen = first;
    for (u64 i = 1; i < node.narrowing_count; ++i) chosen += marks_[first + i].distance <= bases ? 1 : 0;
    return chosen;
  }

  /// Follows rows of an open node for `bases` <= ℓ bases of R: the paper's rank queries.
  template <bool kFindsTop>
  [[nodiscard]] Passage pass(const Node& node, EntranceRows rows, u64 bases) const {
    Passage passage;
    u64 lost_above_end = 0;
    u64 top = rows.begin;
    const Mark* marks = marks_of(node);
    for (u64 i = 0; i < node.mark_count; ++i) {
      const u64 start = marks[i].start;
      const u64 end = start + (marks[i].distance < bases ? marks[i].rows : 0);
      passage.lost_above += std::clamp(rows.begin, start, end) - start;
      lost_above_end += std::clamp(rows.end, start, end) - start;
      if (kFindsTop && start <= top && top < end) {
        top = end;
        passage.mark_above_top = node.first_mark + i;
      }
    }
    passage.lost = lost_above_end - passage.lost_above;
    return passage;
  }

  /// Those of the rows that follow R for exactly `distance` bases and then have `base`.
  [[nodiscard]] Branch branch(const Node& node, EntranceRows rows, u64 distance, u32 base) const {
    Branch found;
    const Mark* marks = marks_of(node);
    for (u64 i = 0; i < node.mark_count; ++i) {
      if (marks[i].distance != distance || marks[i].letter != base) continue;
      const u64 start = marks[i].start;
      const u64 end = start + marks[i].rows;
      found.mark = node.first_mark + i;
      found.rows.begin += std::clamp(rows.begin, start, end) - start;
      found.rows.end += std::clamp(rows.end, start, end) - start;
      found.has_top = found.has_top || (start <= rows.begin && rows.begin < end);
    }
    return found;
  }

 private:
  i64 length_ = 0;
  i64 stride_ = 0;
  i64 depth_ = 0;
  i64 nodes_per_jump_ = 0;
  u64 stride_inverse_ = 0;
  std::span<const Node> nodes_;
  std::span<const Mark> marks_;
  PackedArray tops_;
  PackedArray node_toeholds_;
  PackedArray mark_toeholds_;
  PackedArray side_exits_;
  RankIndex entrances_;
  PackedArray entrance_nodes_;
};

}  // namespace tseed
