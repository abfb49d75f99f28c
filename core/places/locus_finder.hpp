#pragma once

#include <span>
#include <vector>

#include "core/places/witness_finder.hpp"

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

  /// Which loci a list has, if they are too many for all: those of the first rows, or any that are quick to find.
  enum class Choice { kFirst, kAny };

  explicit LocusFinder(const Index& index) : index_(index), witnesses_(index) {}

  /// All the loci if there are at most `enough`, else more than that. Valid until the next call.
  /// The match's toehold must be resolved.
  std::span<const Locus> find(const Match& match, PackedBases query, u64 enough);

  /// Calls visit(i, the loci of matches[i], given enough(i)) for each match in turn, with their accesses overlapped.
  template <class Enough, class Visit>
  void find_each(std::span<const Match> matches, PackedBases query, Choice choice, Enough enough, Visit visit) {
    for (u64 first = 0; first < matches.size(); first += kGroup) {
      const auto group = matches.subspan(first, std::min(kGroup, matches.size() - first));
      for (u64 i = 0; i < group.size(); ++i) enough_[i] = enough(first + i);
      find_group(group, query, choice);
      for (u64 i = 0; i < group.size(); ++i) visit(first + i, loci_of(i));
    }
  }

  /// Where the seed itself lies.
  [[nodiscard]] Place place_of(const Match& match, Locus locus) const;
  /// The bases that would lie before the start of that place's sequence.
  [[nodiscard]] u32 overhang_of(const Match& match, Locus locus) const;

 private:
  static constexpr u64 kGroup = WitnessFinder::kGroup;

  [[nodiscard]] std::span<const Locus> loci_of(u64 match) const {
    return std::span(loci_).subspan(lists_[match].begin, lists_[match].length());
  }
  void find_group(std::span<const Match> matches, PackedBases query, Choice choice);
  /// Appends to loci_, and returns where.
  Range list(const Match& match, std::span<const Witness> witnesses);
  void add(const Match& match, const Witness& witness);
  void remove_duplicates(u64 first);

  const Index& index_;
  WitnessFinder witnesses_;
  /// For each match of the group.
  std::array<u64, kGroup> enough_{};
  std::array<Range, kGroup> lists_;
  std::vector<Locus> loci_;
  /// Those of the group that need more witnesses.
  std::vector<Match> unfinished_;
};

}  // namespace tseed
