#pragma once

#include <span>
#include <vector>

#include "core/index/index.hpp"
#include "core/search/match.hpp"

namespace tseed {

/// Finds the distinct places in R that a match's occurrences correspond to.
class LocusFinder {
 public:
  struct Locus {
    /// Where in R the searched string starts, or would on the diagonal that most of it follows.
    i64 start;
    /// A base of R that it does cover.
    i64 inside;
    bool exact;
  };

  explicit LocusFinder(const Index& index) : index_(index) {}

  /// All the loci if there are at most `enough`, else more than that. Valid until the next call.
  /// The match's toehold must be resolved.
  std::span<const Locus> find(const Match& match, PackedBases query, u64 enough);

  /// Calls visit(i, find(matches[i], query, enough(i))) for each match in turn, with their accesses overlapped.
  template <class Enough, class Visit>
  void find_each(std::span<const Match> matches, PackedBases query, Enough enough, Visit visit) {
    for (u64 first = 0; first < matches.size(); first += kGroup) {
      const auto group = matches.subspan(first, std::min(kGroup, matches.size() - first));
      for (u64 i = 0; i < group.size(); ++i) plans_[i].enough = enough(first + i);
      plan(group);
      for (u64 i = 0; i < group.size(); ++i) visit(first + i, follow_plan(group[i], plans_[i], query));
    }
  }

  /// Where the seed itself lies.
  [[nodiscard]] Place place_of(const Match& match, Locus locus) const;
  /// The bases that would lie before the start of that place's sequence.
  [[nodiscard]] u32 overhang_of(const Match& match, Locus locus) const;

 private:
  static constexpr u64 kGroup = 64;
  /// Of a match's breaks, at most this many are fetched ahead.
  static constexpr u64 kMostPlanned = 64;

  struct Occurrence {
    TextPos position;
    ReferenceMap::Stretch stretch;
  };

  struct Plan {
    u64 enough;
    /// The rows to visit below the top: numbers of breaks, or of rows if the match is shorter than a context.
    u64 first;
    u64 end;
    /// Its items in planned_: the top, and its first breaks.
    u64 first_planned;
    u64 end_planned;
  };

  void plan(std::span<const Match> group);
  std::span<const Locus> follow_plan(const Match& match, const Plan& plan, PackedBases query);
  void add(const Match& match, PackedBases query, Occurrence occurrence);
  void remove_duplicates();

  const Index& index_;
  std::array<Plan, kGroup> plans_{};
  std::vector<Occurrence> planned_;
  std::vector<Locus> loci_;
};

}  // namespace tseed
