#include "core/index/text_walker.hpp"

#include <limits>

#include "core/support/dispatch.hpp"

namespace tseed {
namespace {

class Walker {
 public:
  Walker() = default;
  explicit Walker(TextWalk& walk) : walk_(&walk), segment_start_(~u64{0}) {}

  [[nodiscard]] bool is_done() const { return walk_->position == walk_->stop; }
  [[nodiscard]] u64 row() const { return walk_->row; }

  void step(const RunTable& runs, RunTable::Image image) {
    require_consistent(image.letter != kNoBase, "text");
    if (walk_->out != nullptr) *--walk_->out = image.letter;
    runs.prefetch_directory(walk_->row = image.row);
    --walk_->position;
  }

  void jump_if_possible(const TextStructures& index) {
    if (walk_->position < segment_start_) find_segment(index.map);
    if (diagonal_ == kUnmapped) return;
    const Tunnels& tunnels = index.tunnels;
    const i64 target = static_cast<i64>(walk_->position) + diagonal_;
    i64 number = tunnels.node_at(target);
    if (number * tunnels.stride() != target) return prefetch(tunnels.node_address(number));
    // Rows above the top wrap around to large numbers.
    u64 inside = walk_->row - tunnels.top(number);
    const auto length = static_cast<u64>(tunnels.length());
    for (; walk_->position - walk_->stop >= length; number -= tunnels.nodes_per_jump()) {
      const Node node = tunnels.node(number);
      if (node.is_closed() || inside >= node.rows) break;
      const Passage passage = tunnels.pass<false>(number, node, {inside, inside + 1}, length);
      if (passage.lost != 0) break;
      inside = passage.exit_of(node, {inside, inside + 1}).begin;
      walk_->position -= length;
      if (walk_->out != nullptr)
        index.catalog.reference().unpack(number * tunnels.stride() - tunnels.length(), {walk_->out -= length, length});
    }
    walk_->row = tunnels.top(number) + inside;
  }

 private:
  static constexpr i64 kUnmapped = std::numeric_limits<i64>::min();

  void find_segment(const ReferenceMap& map) {
    const ReferenceMap::Stretch stretch = map.stretch_from({walk_->position});
    segment_start_ = stretch.start;
    diagonal_ =
        stretch.target == ReferenceMap::kUnmapped ? kUnmapped : stretch.target - static_cast<i64>(walk_->position);
  }

  TextWalk* walk_ = nullptr;
  u64 segment_start_ = 0;
  i64 diagonal_ = 0;
};

}  // namespace

TSEED_HOT_LOOP void walk_text(const TextStructures& index, std::span<TextWalk> walks) {
  std::array<Walker, kTextWalksSideBySide> walkers;
  u32 count = 0;
  for (auto next = walks.begin(); count > 0 || next != walks.end();) {
    while (count < walkers.size() && next != walks.end()) walkers[count++] = Walker(*next++);
    for (u64 i = count; i-- > 0;) {
      walkers[i].jump_if_possible(index);
      if (walkers[i].is_done()) walkers[i] = walkers[--count];
    }
    index.runs.follow_each(
        count, [&](u32 i) { return walkers[i].row(); },
        [&](u32 i, RunTable::Image image) { walkers[i].step(index.runs, image); });
  }
}

}  // namespace tseed
