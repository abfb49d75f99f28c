#include "core/indexing/sections/mark_finder.hpp"

namespace tseed {

bool MarkFinder::mark_leavers(const RunTable& runs, Interval rows, u32 base, u64 distance, u64 most) {
  leavers_.clear();
  const RunTable::Spot top = runs.locate(rows.begin);
  u64 start = 0;
  u32 letter_above = base;
  const bool are_few = runs.for_each_run(rows, [&](u32 letter, u64 length) {
    if (letter != base && letter == letter_above) {
      leavers_.back().mark.rows += length;
    } else if (letter != base) {
      leavers_.push_back({{distance, letter, start, length}, letter == kNoBase ? 0 : runs.image_of_next(top, letter)});
    }
    start += length;
    letter_above = letter;
    return marks_.size() + leavers_.size() <= most;
  });
  if (!are_few) return false;

  // Earlier marks are holes in the rows that still follow: they shift a leaver, and cut one that spans them.
  merged_.clear();
  auto earlier = marks_.begin();
  u64 shift = 0;
  for (DugMark leaver : leavers_) {
    while (leaver.mark.rows > 0) {
      for (; earlier != marks_.end() && earlier->mark.start <= leaver.mark.start + shift; ++earlier) {
        shift += earlier->mark.rows;
        merged_.push_back(*earlier);
      }
      DugMark piece = leaver;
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
  return marks_.size() <= most;
}

}  // namespace tseed
