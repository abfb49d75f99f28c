#pragma once

#include "core/chain/candidate.hpp"

namespace tseed {

/// Sorts a read's chains into the best for each part of the read, and their rivals.
class Ranking {
 public:
  struct Rival {
    const Candidate* chain;
    u32 part;
    /// A chain may vie with several parts, but is listed with only the first.
    bool is_listed;
  };

  /// `dice` chooses among chains that are equally good. Reorders the chains, and points into them.
  void rank(Candidates& candidates, i64 read_length, u64 dice);

  /// By falling score.
  [[nodiscard]] std::span<const Candidate* const> parts() const { return parts_; }
  /// By part.
  [[nodiscard]] std::span<const Rival> rivals() const { return rivals_; }
  [[nodiscard]] std::span<const Rival> rivals_of(u32 part) const {
    return std::ranges::equal_range(rivals_, part, {}, &Rival::part);
  }

 private:
  static constexpr u32 kNoPart = ~u32{0};

  void find_parts_under(const Candidate& chain);
  void draw_among_equals(u64 dice);
  void sort_parts();

  std::vector<const Candidate*> parts_;
  std::vector<Rival> rivals_;
  /// For each cell of the read, the first part that holds the cell's first base.
  std::vector<u32> owners_;
  std::vector<u32> numbers_;
};

}  // namespace tseed
