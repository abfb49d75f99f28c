#include "core/indexing/mark_finder.hpp"

namespace tseed {

std::optional<Cursor> MarkFinder::push(Interval entrance, PackedBases reference, i64 position, i64 length) {
  marks_.clear();
  Interval rows = entrance;
  for (i64 distance = 0; distance < length; ++distance) {
    const u32 base = reference[position - 1 - distance];
    // The reference's own row always follows, so an interval in one run has no leavers and none becomes empty.
    if (rows.top.run != rows.bottom.run && !mark_leavers(rows, base, distance)) return std::nullopt;
    moves_.narrow(rows, base);
    rows = {moves_.follow(rows.top), moves_.follow(rows.bottom)};
    moves_.settle(rows);
  }
  return rows.top;
}

bool MarkFinder::mark_leavers(const Interval& rows, u32 base, u64 distance) {
  // More runs than the marks could lie between are the pieces of a split one. Every node of a long tandem repeat has
  // that same entrance, and scanning it for each would take quadratic time.
  if (rows.bottom.run - rows.top.run > 2 * Node::kClosed) return false;
  leavers_.clear();
  std::array<std::optional<u64>, kNoBase + 1> side_exits;
  u64 start = 0;
  for (u64 run = rows.top.run; run <= rows.bottom.run; ++run) {
    const u64 length = (run == rows.bottom.run ? rows.bottom.offset + 1 : moves_.length(run)) -
                       (run == rows.top.run ? rows.top.offset : 0);
    const u32 letter = moves_.letter(run);
    const u32 letter_above = run == rows.top.run ? base : moves_.letter(run - 1);
    if (letter == base) {
      if (letter_above != base) leavers_.back().below = samples_.walk_to_sample(moves_, {run, 0}) + distance;
    } else if (letter == letter_above) {
      leavers_.back().mark.rows += length;
    } else {
      if (marks_.size() + leavers_.size() >= Node::kClosed) return false;
      if (letter != kNoBase && !side_exits[letter]) {
        Cursor image = moves_.follow(run == rows.top.run ? rows.top : Cursor{run, 0});
        moves_.settle(image);
        side_exits[letter] = moves_.key(image);
      }
      leavers_.push_back({{start, length, distance, letter}, {}, side_exits[letter].value_or(0)});
    }
    start += length;
  }

  // Earlier marks are holes in the rows that still follow: they shift a leaver, and cut one that spans them.
  merged_.clear();
  auto earlier = marks_.begin();
  u64 shift = 0;
  for (Found leaver : leavers_) {
    while (leaver.mark.rows > 0) {
      for (; earlier != marks_.end() && earlier->mark.start <= leaver.mark.start + shift; ++earlier) {
        shift += earlier->mark.rows;
        merged_.push_back(*earlier);
      }
      Found piece = leaver;
      piece.mark.start += shift;
      if (earlier != marks_.end())
        piece.mark.rows = std::min<u64>(piece.mark.rows, earlier->mark.start - piece.mark.start);
      merged_.push_back(piece);
      leaver.mark.start += piece.mark.rows;
      leaver.mark.rows -= piece.mark.rows;
    }
  }
  merged_.insert(merged_.end(), earlier, marks_.end());
  marks_.swap(merged_);
  return marks_.size() < Node::kClosed;
}

}  // namespace tseed
