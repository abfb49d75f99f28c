#include "core/index/stepper.hpp"
#include "core/indexing/entrance_depths.hpp"
#include "core/indexing/mark_finder.hpp"
#include "core/indexing/stages.hpp"

namespace tseed {
namespace {

/// A multiple of 64, so that threads can fill packed arrays.
constexpr u64 kNodesPerPiece = 1 << 12;

class TunnelBuilder {
 public:
  TunnelBuilder(IndexImage& image, const Workers& workers)
      : image_(image),
        workers_(workers),
        catalog_(image.sections()),
        moves_(image.sections()),
        samples_(image.sections(), moves_),
        table_(image.sections()),
        stepper_(moves_, samples_),
        length_(static_cast<i64>(image.parameters().tunnel_length)),
        stride_(static_cast<i64>(image.parameters().stride)),
        depths_(entrance_depths(catalog_, image.parameters(), workers)),
        nodes_(image.put_records<Node>(Section::kNodes, depths_.size())),
        tops_(image.put(Section::kNodeTops, {nodes_.size(), bits_for(moves_.key_universe())})),
        toeholds_(image.put(Section::kNodeToeholds, {nodes_.size(), bits_for(image.parameters().text_length)})) {}

  void build() {
    workers_.run_ranges("opening entrances", nodes_.size(), kNodesPerPiece, [&](u64 begin, u64 end) {
      for (u64 node = begin; node < end; ++node) find_entrance(static_cast<i64>(node));
    });
    std::vector<std::vector<MarkFinder::Found>> marks(divide_up(nodes_.size(), kNodesPerPiece));
    workers_.run_ranges("digging tunnels", nodes_.size(), kNodesPerPiece, [&](u64 begin, u64 end) {
      MarkFinder finder(moves_, samples_);
      for (u64 node = begin; node < end; ++node) dig(static_cast<i64>(node), finder, marks[begin / kNodesPerPiece]);
    });
    store_marks(marks);
    store_entrances();
  }

 private:
  [[nodiscard]] Stepper::State find(i64 begin, i64 end) const {
    // NOLINTNEXTLINE(bugprone-unchecked-optional-access): every string of R occurs in T.
    return stepper_.find(catalog_.reference(), begin, end, table_).value();
  }

  void find_entrance(i64 number) {
    Node& node = nodes_[number];
    node.mark_count = Node::kClosed;
    const i64 position = number * stride_;
    const i64 depth = depths_[number].depth;
    if (depth == 0) return;
    const Stepper::State entrance = find(position, position + depth);
    const u64 rows = moves_.count(entrance.rows);
    if (rows > Node::kMostRows) {
      depths_[number].depth = 0;
      return;
    }
    node.rows = rows;
    node.depth = depth;
    tops_.set(number, moves_.key(entrance.rows.top));
    toeholds_.set(number, stepper_.top_position(entrance).value);
  }

  /// Extending right is backward search on the other strand, which gives each length's count but not its rows.
  /// A search that has matched a whole stride past a node's depth lands on the node before, so more is of no use.
  void add_narrowings(i64 number, std::vector<MarkFinder::Found>& marks) {
    Node& node = nodes_[number];
    const i64 position = number * stride_;
    const auto depth = static_cast<i64>(node.depth);
    const i64 most = std::min(depth + stride_ - 1, catalog_.reference_fragment(position).second - position);
    const i64 end = catalog_.reference_length() - position;
    Stepper::State other_strand = find(end - depth, end);
    node.reach = most;
    u64 rows = node.rows;
    for (i64 bases = depth + 1; bases <= most; ++bases) {
      stepper_.step(other_strand, catalog_.reference()[end - bases]);
      const u64 remaining = moves_.count(other_strand.rows);
      if (remaining == rows) continue;
      rows = remaining;
      const Stepper::State narrower = find(position, position + bases);
      marks.push_back({{moves_.distance(top_of(number), narrower.rows.top), rows, static_cast<u64>(bases), 0},
                       stepper_.top_position(narrower)});
      if (node.narrowing_count++ == 0) node.reach = bases - 1;
    }
    // A separator is packed as a base, so a query can seem to agree with R past the fragment's end.
    if (most < depth + stride_ - 1) {
      marks.push_back({{0, 0, static_cast<u64>(most + 1), 0}, {}});
      ++node.narrowing_count;
    }
  }

  void dig(i64 number, MarkFinder& finder, std::vector<MarkFinder::Found>& marks) {
    Node& node = nodes_[number];
    const i64 position = number * stride_;
    const i64 next = number - length_ / stride_;
    if (node.depth == 0 || position - length_ < catalog_.reference_fragment(position).first) return;
    if (depths_[next].depth == 0) return;
    Interval entrance{top_of(number), top_of(number)};
    entrance.bottom.offset += node.rows - 1;
    moves_.settle(entrance.bottom);
    const std::optional<Cursor> exit = finder.push(entrance, catalog_.reference(), position, length_);
    if (!exit) return;
    // The next node is at most ℓ deeper than this one, so its string is a prefix of the exit's.
    node.exit = moves_.distance(top_of(next), *exit);
    node.mark_count = finder.marks().size();
    marks.insert(marks.end(), finder.marks().begin(), finder.marks().end());
    add_narrowings(number, marks);
  }

  [[nodiscard]] Cursor top_of(i64 node) const { return moves_.cursor(tops_.view()[node]); }

  void store_marks(std::vector<std::vector<MarkFinder::Found>>& pieces) {
    Parameters& parameters = image_.parameters();
    u64 count = 0;
    for (Node& node : nodes_) {
      node.first_mark = count;
      if (node.mark_count == Node::kClosed) continue;
      count += node.mark_count + node.narrowing_count;
      ++parameters.open_nodes;
      parameters.entrance_rows += node.rows;
    }
    const std::span<Mark> marks = image_.put_records<Mark>(Section::kMarks, count);
    PackedVector& toeholds = image_.put(Section::kMarkToeholds, {count, bits_for(parameters.text_length)});
    PackedVector& side_exits = image_.put(Section::kSideExits, {count, bits_for(moves_.key_universe())});
    u64 next = 0;
    for (auto& piece : pieces) {
      for (const MarkFinder::Found& found : piece) {
        marks[next] = found.mark;
        side_exits.set(next, found.side_exit);
        toeholds.set(next++, found.below.value);
      }
      release(piece);
    }
    for (const Node& node : nodes_) {
      if (node.mark_count == Node::kClosed) continue;
      for (const Mark& mark : marks.subspan(node.first_mark, node.mark_count)) parameters.marked_rows += mark.rows;
    }
  }

  void store_entrances() {
    std::vector<std::pair<u64, u64>> entrances;
    for (u64 node = 0; node < nodes_.size(); ++node) {
      if (nodes_[node].mark_count == Node::kClosed || depths_[node].is_capped != 0) continue;
      entrances.emplace_back(tops_.view()[node], node);
    }
    workers_.sort("listing entrances", entrances, std::less<>());
    const std::span<u64> runs = image_.records<u64>(Section::kRuns);
    std::vector<u64> keys(entrances.size());
    PackedVector& numbers = image_.put(Section::kEntranceNodes, {entrances.size(), bits_for(nodes_.size())});
    for (u64 i = 0; i < entrances.size(); ++i) {
      const auto [key, node] = entrances[i];
      keys[i] = key;
      numbers.set(i, node);
      const Cursor top = moves_.cursor(key);
      Cursor bottom{top.run, top.offset + nodes_[node].rows - 1};
      moves_.settle(bottom);
      for (u64 run = top.run; run <= bottom.run; ++run) runs[run] |= MoveTable::kEntranceFlag;
    }
    image_.put_rank_index(Section::kEntranceBuckets, keys, moves_.key_universe());
  }

  IndexImage& image_;
  const Workers& workers_;
  Catalog catalog_;
  MoveTable moves_;
  Samples samples_;
  KmerTable table_;
  Stepper stepper_;
  i64 length_;
  i64 stride_;
  std::vector<EntranceDepth> depths_;
  std::span<Node> nodes_;
  PackedVector& tops_;
  PackedVector& toeholds_;
};

}  // namespace

void build_tunnels(IndexImage& image, const Workers& workers) { TunnelBuilder(image, workers).build(); }

}  // namespace tseed
