#pragma once

#include <vector>

#include "core/index/run_table.hpp"
#include "core/writing/writers.hpp"

namespace tseed {

/// Notes which rows leave an entrance, and when, as it is pushed through the bases to its left in R.
class MarkFinder {
 public:
  void clear() { marks_.clear(); }

  /// Marks the rows of `rows`, which have followed R for `distance` bases, whose letter is not `base`.
  /// Returns false if there are then more than `most` marks.
  bool mark_leavers(const RunTable& runs, Interval rows, u32 base, u64 distance, u64 most);

  /// By start.
  [[nodiscard]] const std::vector<DugMark>& marks() const { return marks_; }

 private:
  std::vector<DugMark> marks_;
  /// The marks of the current step, counted in the rows that are still following.
  std::vector<DugMark> leavers_;
  std::vector<DugMark> merged_;
};

}  // namespace tseed
