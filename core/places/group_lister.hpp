#pragma once

#include <optional>
#include <vector>

#include "core/places/occurrence_walk.hpp"

namespace tseed {

/// Adjacent rows that map to the same base of R, by the position of one.
struct RowGroup {
  TextPos position;
  /// In a sample, they include its share of those left out.
  u64 rows;
};

struct GroupLimit {
  /// If there are more groups than this, or if finding them would take too long, only `sample` of them are listed.
  u64 most;
  u64 sample;
  /// With dice, those are spread over all the rows, and each row is as likely as any other. Else they are the first.
  std::optional<u64> dice = std::nullopt;
  /// A sample then has only stored breaks, which spares the walks to others. Without dice, so has any list.
  bool may_be_uneven = false;
};

/// Cuts intervals into groups at their breaks. Plan some, walk, and then list each: the walks to hidden breaks overlap.
class GroupLister {
 public:
  explicit GroupLister(const Index& index) : index_(index) {}

  void clear();
  /// For rows that share a context, with the position of the first, and the stored breaks within them.
  void plan(Interval rows, TextPos top, Range breaks, const GroupLimit& limit);
  void walk();

  /// Of a plan, by its number. Valid until the next call.
  struct Listed {
    std::span<const RowGroup> groups;
    /// About how many more there are. It is 0 only if there are none.
    u64 left_out;
  };
  Listed list(u64 plan);

 private:
  /// Rows from the top or a stored break to the next one, or one row of a sample.
  struct Zone {
    LocatedRow start;
    u64 rows;
    /// How far phi must go from the start, and where its positions are kept.
    u64 steps;
    u64 first_position = 0;
  };
  struct Plan {
    Range zones;
    u64 rows;
    u64 left_out;
    GroupLimit limit;
    /// Only the row at the end of each walk counts.
    bool is_sample;
  };

  void plan_sample(Interval rows, TextPos top, Range breaks, u64 groups, const GroupLimit& limit);
  void split(const Zone& zone);

  const Index& index_;
  std::vector<Plan> plans_;
  std::vector<Zone> zones_;
  /// The zones that have steps.
  std::vector<u64> walked_;
  /// Of the rows that the walks passed: where they are, and their keys in the map.
  std::vector<TextPos> positions_;
  std::vector<i64> keys_;
  std::vector<RowGroup> groups_;
};

}  // namespace tseed
