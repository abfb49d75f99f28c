#pragma once

#include <optional>
#include <vector>

#include "core/index/samples.hpp"
#include "core/index/tunnels.hpp"

namespace tseed {

/// Pushes an entrance through the bases to its left in R, and notes which rows leave and when.
class MarkFinder {
 public:
  struct Found {
    Mark mark;
    /// The position of the row below the mark, if that row goes further.
    TextPos below;
    /// As Tunnels::side_exits has it.
    u64 side_exit = 0;
  };

  MarkFinder(const MoveTable& moves, const Samples& samples) : moves_(moves), samples_(samples) {}

  /// Returns the exit's top row, or nothing if the entrance has too many marks.
  /// R[position - length, position) must lie in one fragment with the entrance's string.
  std::optional<Cursor> push(Interval entrance, PackedBases reference, i64 position, i64 length);

  /// Of the last push, by start.
  [[nodiscard]] const std::vector<Found>& marks() const { return marks_; }

 private:
  /// Marks the rows of `rows` whose letter is not `base`. Returns false if there are too many marks.
  bool mark_leavers(const Interval& rows, u32 base, u64 distance);

  const MoveTable& moves_;
  const Samples& samples_;
  std::vector<Found> marks_;
  /// The marks of the current step, counted in the rows that are still following.
  std::vector<Found> leavers_;
  std::vector<Found> merged_;
};

}  // namespace tseed
