#pragma once

#include "core/chain/candidate.hpp"

namespace tseed {

/// Sorts a read's chains into the best for each part of the read, and their rivals.
class Ranking {
 public:
  struct Part {
    const Candidate* best;
    /// Of its best rival, or 0.
    i64 rival_score = 0;
    /// Those that score within an edit of that one.
    i64 close_rivals = 0;
  };
  struct Rival {
    const Candidate* chain;
    u32 part;
  };

  /// `dice` chooses among chains that are equally good. Reorders the chains, and points into them.
  void rank(Candidates& candidates, i64 read_length, u64 dice);

  /// Each by falling score.
  [[nodiscard]] std::span<const Part> parts() const { return parts_; }
  [[nodiscard]] std::span<const Rival> rivals() const { return rivals_; }

 private:
  static constexpr u32 kNoPart = ~u32{0};

  [[nodiscard]] u32 part_under(const Candidate& chain) const;

  std::vector<Part> parts_;
  std::vector<Rival> rivals_;
  /// For each cell of the read, the first part that holds the cell's first base.
  std::vector<u32> owners_;
};

}  // namespace tseed
