#include <limits>

#include "core/index/catalog.hpp"
#include "core/index/kmer_table.hpp"
#include "core/index/reference_map.hpp"
#include "core/index/step_batch.hpp"
#include "core/index/tunnels.hpp"
#include "core/indexing/sections/mark_finder.hpp"
#include "core/indexing/sections/stages.hpp"
#include "core/indexing/tools/spool.hpp"
#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

/// A node or a mark in the scratch file. A node is followed by its marks and narrowings.
struct Spooled {
  Uint48 row;
  Uint48 exit_or_start;
  u32 rows;
  u8 depth_or_distance;
  u8 letter_or_mark_count;
  u16 followers;
};

constexpr u64 kNodesSideBySide = 128;

/// Digs the tunnels of a group of nodes side by side, so that the memory accesses of their steps overlap.
class Digger {
 public:
  explicit Digger(const Sections& sections)
      : catalog_(sections),
        runs_(sections),
        table_(sections),
        map_(sections),
        length_(static_cast<i64>(sections.parameters.tunnel_length)),
        stride_(static_cast<i64>(sections.parameters.stride)),
        depth_(static_cast<i64>(sections.parameters.depth)),
        copies_(sections.parameters.copies) {}

  TSEED_HOT_LOOP void dig(u64 first, u64 end, std::vector<Spooled>& out) {
    const std::span<Lane> lanes(lanes_.data(), end - first);
    open_.clear();
    for (u64 i = 0; i < lanes.size(); ++i) {
      Lane& lane = lanes[i];
      lane.position = static_cast<i64>(first + i) * stride_;
      lane.dug = {};
      lane.finder.clear();
      lane.narrowings.clear();
      if (lane.position == 0 || lane.position + 1 >= catalog_.reference_length()) continue;
      if (!fragment_.holds({lane.position, lane.position + 1}))
        std::tie(fragment_.begin, fragment_.end) = catalog_.reference_fragment(lane.position);
      lane.fragment = fragment_;
      if (fragment_.holds({lane.position, lane.position + 1})) open_.push_back(&lane);
    }
    find_depths();
    find_narrowings();
    find_entrances();
    find_marks();
    for (const Lane& lane : lanes) spool(lane, out);
  }

 private:
  struct Lane {
    i64 position = 0;
    Range fragment;
    DugNode dug;
    /// The search in hand has matched R from `at` on, and goes on down to `limit`.
    Interval rows;
    i64 at = 0;
    i64 limit = 0;
    /// How many rows the entrance has, and where those that the narrowings have left end in it.
    u64 entrance_rows = 0;
    u64 narrowed_end = 0;
    MarkFinder finder;
    std::vector<DugMark> narrowings;
  };

  /// Starts a search for R[begin, end), which occurs.
  void start(Lane& lane, i64 begin, i64 end) const {
    const bool uses_table = end - begin >= table_.k();
    lane.rows = uses_table ? table_[table_.kmer_before(catalog_.reference(), end)]
                           : runs_.base_interval(catalog_.reference()[end - 1]);
    lane.at = end - (uses_table ? table_.k() : 1);
    lane.limit = begin;
  }

  /// Steps each open lane down to its limit. Calls on_loss(lane, base, new rows) when rows are lost,
  /// and closes the lane if that returns false.
  template <class OnLoss>
  void search(OnLoss on_loss) {
    for (stepping_ = open_;
         std::erase_if(stepping_, [](Lane* lane) { return lane->at <= lane->limit; }), !stepping_.empty();) {
      for (u32 i = 0; i < stepping_.size(); ++i)
        batch_.set(i, stepping_[i]->rows, catalog_.reference()[--stepping_[i]->at]);
      batch_.aim(stepping_.size());
      batch_.step(false);
      for (u32 i = 0; i < stepping_.size(); ++i) {
        Lane& lane = *stepping_[i];
        const Interval rows = batch_.result(i);
        if (rows.size() < lane.rows.size() && !on_loss(lane, catalog_.reference()[lane.at], rows)) lane.limit = kClosed;
        runs_.prefetch_directory(rows.begin);
        lane.rows = rows;
      }
    }
    std::erase_if(open_, [](Lane* lane) { return lane->limit == kClosed; });
  }
  void search() {
    search([](Lane&, u32, Interval) { return true; });
  }

  /// Extending right is backward search on the other strand, from here.
  [[nodiscard]] i64 mirrored(const Lane& lane) const { return catalog_.reference_length() - lane.position; }
  /// Where that search has matched so many bases, or has come to the fragment's end.
  [[nodiscard]] i64 after(const Lane& lane, i64 bases) const {
    return mirrored(lane) - std::min(bases, lane.fragment.end - lane.position);
  }

  void find_depths() {
    const auto is_rare = [&](const Lane& lane, Interval rows) {
      return rows.size() <= copies_ * map_.depth(lane.position);
    };
    for (Lane* lane : open_) start(*lane, after(*lane, depth_), mirrored(*lane));
    search();
    for (Lane* lane : open_) lane->limit = is_rare(*lane, lane->rows) ? lane->at : after(*lane, Tunnels::kLongest);
    search([&](Lane& lane, u32, Interval rows) {
      if (is_rare(lane, rows)) lane.limit = lane.at;
      return true;
    });
    for (Lane* lane : open_) {
      lane->dug.node.depth = mirrored(*lane) - lane->at;
      lane->narrowed_end = lane->entrance_rows = lane->rows.size();
    }
  }

  /// The rows that the search loses to smaller letters go on with greater ones on this strand, and so lie below those
  /// that it keeps. A search that has matched a whole stride past a node's depth lands on the node before, so more is
  /// of no use.
  void find_narrowings() {
    const auto longest = [&](const Lane& lane) { return static_cast<i64>(lane.dug.node.depth) + stride_ - 1; };
    for (Lane* lane : open_) lane->limit = after(*lane, longest(*lane));
    search([&](Lane& lane, u32 base, Interval rows) {
      lane.narrowed_end -= runs_.count_below(lane.rows, base);
      lane.narrowings.push_back(
          {{static_cast<u64>(mirrored(lane) - lane.at), 0, lane.narrowed_end - rows.size(), rows.size()}});
      return true;
    });
    // A separator is packed as a base, so a query can seem to agree with R past the fragment's end.
    for (Lane* lane : open_) {
      const i64 matched = mirrored(*lane) - lane->at;
      if (matched < longest(*lane)) lane->narrowings.push_back({{static_cast<u64>(matched + 1), 0, 0, 0}});
    }
  }

  void find_entrances() {
    for (Lane* lane : open_) start(*lane, lane->position, lane->position + static_cast<i64>(lane->dug.node.depth));
    search();
    std::erase_if(open_, [&](Lane* lane) {
      lane->dug.top = lane->rows.begin;
      lane->limit = lane->position - length_;
      // A satellite's entrances would widen the fields of every node.
      constexpr u64 kMostRowsEach = 256;
      return lane->rows.size() > std::min(kMostRowsEach * std::max(map_.mean_depth(), map_.depth(lane->position)),
                                          low_mask(TunnelLayout::kMostCountBits)) ||
             lane->limit < lane->fragment.begin || lane->narrowings.size() > most_marks();
    });
  }

  /// With its narrowings. More than a jump has bases would cost more than the steps, and in a satellite far more room.
  [[nodiscard]] u64 most_marks() const { return std::max<u64>(length_, 16); }

  void find_marks() {
    search([&](Lane& lane, u32 base, Interval) {
      // Every node of a long tandem repeat has the same entrance, and scanning it for each would take quadratic time.
      constexpr i64 kMostBlocks = 24;
      return runs_.guess(lane.rows.end).block - runs_.locate(lane.rows.begin).block <= kMostBlocks &&
             lane.finder.mark_leavers(runs_, lane.rows, base, lane.position - 1 - lane.at,
                                      most_marks() - lane.narrowings.size());
    });
    for (Lane* lane : open_)
      lane->dug.node = {lane->finder.marks().size(), lane->dug.node.depth, lane->rows.begin, lane->entrance_rows};
  }

  static void spool(const Lane& lane, std::vector<Spooled>& out) {
    const Node& node = lane.dug.node;
    const u64 followers = node.is_closed() ? 0 : node.mark_count + lane.narrowings.size();
    out.push_back({lane.dug.top, node.exit, static_cast<u32>(node.rows), static_cast<u8>(node.depth),
                   static_cast<u8>(node.mark_count), static_cast<u16>(followers)});
    for (u64 i = 0; i < followers; ++i) {
      const auto& [mark, side_exit] =
          i < node.mark_count ? lane.finder.marks()[i] : lane.narrowings[i - node.mark_count];
      out.push_back({side_exit, mark.start, static_cast<u32>(mark.rows), static_cast<u8>(mark.distance),
                     static_cast<u8>(mark.letter), 0});
    }
  }

  /// The limit of a lane whose node is closed.
  static constexpr i64 kClosed = std::numeric_limits<i64>::max();

  Catalog catalog_;
  RunTable runs_;
  StepBatch batch_{runs_};
  KmerTable table_;
  ReferenceMap map_;
  i64 length_;
  i64 stride_;
  i64 depth_;
  u64 copies_;
  /// The fragment of R in which the last node lay.
  Range fragment_;
  std::array<Lane, kNodesSideBySide> lanes_;
  std::vector<Lane*> open_;
  std::vector<Lane*> stepping_;
};

}  // namespace

void build_tunnels(IndexImage& image, const Means& means) {
  Spool<Spooled> spool(means.scratch_directory);
  const u64 nodes = divide_up(image.parameters().reference_length, image.parameters().stride);
  constexpr u64 kNodesPerPiece = 1 << 11;
  constexpr u64 kPiecesPerThread = 16;
  means.workers.run_in_order<std::vector<Spooled>>(
      "digging tunnels", divide_up(nodes, kNodesPerPiece), kPiecesPerThread,
      [&](u64 number, std::vector<Spooled>& piece) {
        const u64 end = std::min(nodes, (number + 1) * kNodesPerPiece);
        piece.clear();
        Digger digger(image.sections());
        for (u64 node = number * kNodesPerPiece; node < end; node += kNodesSideBySide)
          digger.dig(node, std::min(end, node + kNodesSideBySide), piece);
      },
      [&](const std::vector<Spooled>& piece) { spool.append(piece); });
  write_tunnels(
      [&](const auto& add) {
        std::vector<DugMark> marks;
        for (Spool<Spooled>::Reader items = spool.reader(); !items.is_done();) {
          const Spooled node = items.take();
          marks.resize(node.followers);
          for (DugMark& dug : marks) {
            const Spooled mark = items.take();
            dug = {{mark.depth_or_distance, mark.letter_or_mark_count, mark.exit_or_start, mark.rows}, mark.row};
          }
          add({{node.letter_or_mark_count, node.depth_or_distance, node.exit_or_start, node.rows}, node.row}, marks);
        }
      },
      image);
}

}  // namespace tseed
