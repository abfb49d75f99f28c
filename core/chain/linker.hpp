#pragma once

#include <vector>

#include "core/chain/hit.hpp"

namespace tseed {

/// Links a read's hits into collinear groups, by the dynamic programming of minimap2 (Li, 2018).
class Linker {
 public:
  struct Group {
    /// Its items in members().
    Range members;
    i64 score;
  };

  /// Sorts the hits along the reference. The groups come by falling score, and are valid until the next call.
  std::span<const Group> link(std::span<Hit> hits, i64 read_length);

  /// The numbers of a group's hits, in order.
  [[nodiscard]] std::span<const u32> members(const Group& group) const {
    return std::span(members_).subspan(group.members.begin, group.members.length());
  }

 private:
  static constexpr u32 kNone = ~u32{0};

  struct Ending {
    /// Of the best group that ends with this hit, and of any that ends with it or an earlier one nearby.
    i64 score;
    i64 best_so_far;
    u32 previous;
    bool is_taken;
  };

  void score_endings(std::span<const Hit> hits, i64 read_length);

  std::vector<Ending> endings_;
  std::vector<u32> order_;
  std::vector<u32> members_;
  std::vector<Group> groups_;
};

}  // namespace tseed
