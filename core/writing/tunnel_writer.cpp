#include "core/index/tunnels.hpp"
#include "core/writing/writers.hpp"

namespace tseed {
namespace {

/// The fields are as wide as all but one open node in this many need.
constexpr u64 kNodesPerOversized = 256;
/// Narrower fields would save next to nothing.
constexpr u64 kLeastCountBits = 7;

/// Calls visit(node, top, marks, the bits that its counts need) with each exit made relative to its entrance.
template <class Visit>
void for_each_node(const Replay<const DugNode&, std::span<const DugMark>>& nodes, const Parameters& parameters,
                   Visit visit) {
  const u64 nodes_per_jump = parameters.tunnel_length / parameters.stride;
  std::array<DugNode, Tunnels::kLongest> latest{};
  u64 number = 0;
  nodes([&](const DugNode& dug, std::span<const DugMark> marks) {
    const DugNode next = std::exchange(latest[number++ % nodes_per_jump], dug);
    Node node = dug.node;
    node.exit -= next.top;
    // The exit lies in the next entrance only if that is at most a jump deeper.
    const bool is_open = node.mark_count < Node::kClosed && next.node.depth <= node.depth + parameters.tunnel_length;
    visit(node, dug.top, marks, is_open ? bits_for(node.rows | node.exit) : 64);
  });
}

}  // namespace

void write_tunnels(const Replay<const DugNode&, std::span<const DugMark>>& nodes, IndexImage& image) {
  Parameters& parameters = image.parameters();
  std::array<u64, 65> nodes_by_bits{};
  std::array<u64, 65> marks_by_bits{};
  u64 count = 0;
  for_each_node(nodes, parameters, [&](const Node&, u64, std::span<const DugMark> marks, u32 bits) {
    ++count;
    ++nodes_by_bits[bits];
    marks_by_bits[bits] += marks.size();
  });
  u64 left = count - nodes_by_bits.back();
  parameters.count_bits = parameters.marks = 0;
  while (parameters.count_bits < TunnelLayout::kMostCountBits &&
         (parameters.count_bits < kLeastCountBits || left * kNodesPerOversized > count)) {
    left -= nodes_by_bits[++parameters.count_bits];
    parameters.marks += marks_by_bits[parameters.count_bits];
  }

  const TunnelLayout layout(parameters);
  u8* next_node = image.put(Section::kNodes, (count + 1) * layout.node_bytes, 8).data<u8>();
  u8* next_mark = image.put(Section::kMarks, parameters.marks * layout.mark_bytes, 8).data<u8>();
  u64 marks_done = 0;
  parameters.open_nodes = parameters.entrance_rows = parameters.marked_rows = 0;
  const auto put_node = [&](const Node& node, u64 top) {
    PackedRecords::put(next_node, {}, layout.head_of(node));
    PackedRecords::put(next_node, layout.top, top);
    PackedRecords::put(next_node, layout.first_mark, marks_done);
    next_node += layout.node_bytes;
  };
  for_each_node(nodes, parameters, [&](const Node& node, u64 top, std::span<const DugMark> marks, u32 bits) {
    const bool is_open = bits <= parameters.count_bits;
    put_node(is_open ? node : Node{.depth = node.depth}, top);
    if (!is_open) return;
    ++parameters.open_nodes;
    parameters.entrance_rows += node.rows;
    for (const DugMark& dug : marks.first(node.mark_count)) parameters.marked_rows += dug.mark.rows;
    for (const DugMark& dug : marks) {
      PackedRecords::put(next_mark, {}, layout.head_of(dug.mark));
      PackedRecords::put(next_mark, layout.side_exit, dug.side_exit);
      next_mark += layout.mark_bytes;
    }
    marks_done += marks.size();
  });
  put_node({}, 0);
}

}  // namespace tseed
