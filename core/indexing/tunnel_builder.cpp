#include <limits>

#include "core/index/kmer_table.hpp"
#include "core/index/step_group.hpp"
#include "core/indexing/entrance_depths.hpp"
#include "core/indexing/mark_finder.hpp"
#include "core/indexing/spool.hpp"
#include "core/indexing/stages.hpp"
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

/// Digs the tunnels of a group of nodes side by side, so that the memory accesses of their steps overlap.
class Digger {
 public:
  Digger(const Sections& sections, std::span<const u8> depths)
      : catalog_(sections),
        runs_(sections),
        table_(sections),
        length_(static_cast<i64>(sections.parameters.tunnel_length)),
        stride_(static_cast<i64>(sections.parameters.stride)),
        depths_(depths) {}

  TSEED_HOT_LOOP void dig(u64 first, u64 end, std::vector<Spooled>& out) {
    const std::span<Lane> lanes(lanes_.data(), end - first);
    for (u64 i = 0; i < lanes.size(); ++i) {
      lanes[i].position = static_cast<i64>(first + i) * stride_;
      lanes[i].dug = {{.depth = depths_[first + i]}};
      lanes[i].finder.clear();
      lanes[i].narrowings.clear();
    }
    find_entrances(lanes);
    find_marks();
    find_narrowings();
    for (const Lane& lane : lanes) spool(lane, out);
  }

 private:
  struct Lane {
    i64 position = 0;
    DugNode dug;
    /// The search in hand has matched R from `at` on, and goes on down to `limit`.
    Interval rows;
    i64 at = 0;
    i64 limit = 0;
    /// The rows of the entrance that the narrowings have left.
    Interval narrowed;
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

  /// Steps each open lane down to its limit. Calls on_loss(lane, its top's spot, base, new rows) when rows are lost,
  /// and closes the lane if that returns false.
  template <class OnLoss>
  void search(OnLoss on_loss) {
    for (stepping_ = open_;
         std::erase_if(stepping_, [](Lane* lane) { return lane->at <= lane->limit; }), !stepping_.empty();) {
      locate_each(
          runs_, stepping_.size(), [&](u64 i) { return stepping_[i]->rows; },
          [&](u64 i, RunTable::Spot top) {
            Lane& lane = *stepping_[i];
            const u32 base = catalog_.reference()[--lane.at];
            const Interval rows = runs_.step(lane.rows, top, base);
            if (rows.size() < lane.rows.size() && !on_loss(lane, top, base, rows)) lane.limit = kClosed;
            lane.rows = rows;
          });
    }
    std::erase_if(open_, [](Lane* lane) { return lane->limit == kClosed; });
  }
  void search() {
    search([](Lane&, RunTable::Spot, u32, Interval) { return true; });
  }

  void find_entrances(std::span<Lane> lanes) {
    open_.clear();
    for (Lane& lane : lanes) {
      if (lane.dug.node.depth == 0) continue;
      start(lane, lane.position, lane.position + static_cast<i64>(lane.dug.node.depth));
      open_.push_back(&lane);
    }
    search();
    std::erase_if(open_, [&](Lane* lane) {
      lane->dug.top = lane->rows.begin;
      lane->narrowed = lane->rows;
      lane->limit = lane->position - length_;
      return lane->rows.size() >> TunnelLayout::kMostCountBits != 0 ||
             lane->limit < catalog_.reference_fragment(lane->position).first;
    });
  }

  void find_marks() {
    search([&](Lane& lane, RunTable::Spot top, u32 base, Interval) {
      // Every node of a long tandem repeat has the same entrance, and scanning it for each would take quadratic time.
      constexpr i64 kMostBlocks = 24;
      return runs_.guess(lane.rows.end).block - top.block <= kMostBlocks &&
             lane.finder.mark_leavers(runs_, lane.rows, base, lane.position - 1 - lane.at);
    });
    // The next node is at most ℓ deeper than this one, so the exit lies in its entrance.
    for (Lane* lane : open_)
      lane->dug.node = {lane->finder.marks().size(), lane->dug.node.depth, lane->rows.begin, lane->narrowed.size()};
  }

  /// Extending right is backward search on the other strand. The rows that it loses to smaller letters go on with
  /// greater ones on this strand, and so lie below those that it keeps.
  /// A search that has matched a whole stride past a node's depth lands on the node before, so more is of no use.
  void find_narrowings() {
    const auto mirrored = [&](const Lane& lane) { return catalog_.reference_length() - lane.position; };
    for (Lane* lane : open_) start(*lane, mirrored(*lane) - static_cast<i64>(lane->dug.node.depth), mirrored(*lane));
    search();
    for (Lane* lane : open_) {
      lane->limit = std::max(lane->at - stride_ + 1,
                             catalog_.reference_length() - catalog_.reference_fragment(lane->position).second);
    }
    search([&](Lane& lane, RunTable::Spot top, u32 base, Interval rows) {
      lane.narrowed.end -= runs_.count_below(lane.rows, top, base);
      lane.narrowed.begin = lane.narrowed.end - rows.size();
      lane.narrowings.push_back(
          {{static_cast<u64>(mirrored(lane) - lane.at), 0, lane.narrowed.begin - lane.dug.top, rows.size()}});
      return true;
    });
    // A separator is packed as a base, so a query can seem to agree with R past the fragment's end.
    for (Lane* lane : open_) {
      const auto most = static_cast<u64>(mirrored(*lane) - lane->at);
      if (most + 1 < lane->dug.node.depth + stride_) lane->narrowings.push_back({{most + 1, 0, 0, 0}});
    }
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

  /// As a limit.
  static constexpr i64 kClosed = std::numeric_limits<i64>::max();

  Catalog catalog_;
  RunTable runs_;
  KmerTable table_;
  i64 length_;
  i64 stride_;
  std::span<const u8> depths_;
  std::array<Lane, kStepGroup> lanes_;
  std::vector<Lane*> open_;
  std::vector<Lane*> stepping_;
};

}  // namespace

void build_tunnels(IndexImage& image, const Means& means) {
  Spool<Spooled> spool(means.scratch_directory);
  {
    const std::vector<u8> depths =
        entrance_depths(Catalog(image.sections()), image.parameters(), means.memory.spare(), means.workers);
    constexpr u64 kNodesPerPiece = 1 << 12;
    std::vector<std::vector<Spooled>> pieces(u64{8} * means.workers.threads());
    for (u64 start = 0; start < depths.size(); start += kNodesPerPiece * pieces.size()) {
      means.workers.report("digging tunnels", start, depths.size());
      means.workers.run(nullptr, pieces.size(), [&](u64 i) {
        const u64 end = std::min(depths.size(), start + (i + 1) * kNodesPerPiece);
        pieces[i].clear();
        Digger digger(image.sections(), depths);
        for (u64 node = start + i * kNodesPerPiece; node < end; node += kStepGroup)
          digger.dig(node, std::min(end, node + kStepGroup), pieces[i]);
      });
      for (const std::vector<Spooled>& piece : pieces) spool.append(piece);
    }
  }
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
