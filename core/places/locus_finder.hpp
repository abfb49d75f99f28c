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
  /// kStored is like kAny, but leaves a list empty if it needs a walk to hidden breaks.
  enum class Choice { kFirst, kAny, kStored };

  explicit LocusFinder(const Index& index) : index_(index), witnesses_(index) {}

  /// All the loci if there are at most `enough`, else more than that. Valid until the next call.
  /// The match's toehold must be resolved.
  std::span<const Locus> find(const Match& match, PackedBases query, u64 enough);

  /// Calls visit(i, the loci of matches[i], given enough(i)) for each match in turn, with their accesses overlapped.
  template <class Enough, class Visit>
  void find_each(std::span<const Match> matches, PackedBases query, Choice choice, Enough enough, Visit visit) {
    for (u64 first = 0; first < matches.size(); first += kTogether) {
      const auto some = matches.subspan(first, std::min(kTogether, matches.size() - first));
      lists_.resize(some.size());
      for (u64 i = 0; i < some.size(); ++i) lists_[i].enough = enough(first + i);
      fill_lists(some, query, choice);
      for (u64 i = 0; i < some.size(); ++i) visit(first + i, loci_of(i));
    }
  }

  /// Where the seed itself lies.
  [[nodiscard]] Place place_of(const Match& match, Locus locus) const;
  /// The bases that would lie before the start of that place's sequence.
  [[nodiscard]] u32 overhang_of(const Match& match, Locus locus) const;

 private:
  static constexpr u64 kGroup = WitnessFinder::kGroup;
  /// Few matches need a second round, with its long walks. Those among this many take it side by side.
  static constexpr u64 kTogether = 16 * kGroup;

  struct List {
    u64 enough;
    WitnessFinder::Limit limit;
    Range loci;
    bool is_done;
  };

  [[nodiscard]] std::span<const Locus> loci_of(u64 match) const {
    return std::span(loci_).subspan(lists_[match].loci.begin, lists_[match].loci.length());
  }
  void fill_lists(std::span<const Match> matches, PackedBases query, Choice choice);
  /// For up to kGroup of the matches, by their numbers.
  void take_round(std::span<const Match> matches, std::span<const u32> numbers, PackedBases query);
  /// Appends to loci_, and returns where.
  Range list(const Match& match, std::span<const Witness> witnesses);
  void add(const Match& match, const Witness& witness);
  void remove_duplicates(u64 first);

  const Index& index_;
  WitnessFinder witnesses_;
  /// For each match in hand.
  std::vector<List> lists_;
  std::vector<Locus> loci_;
  /// The numbers of those that need more witnesses.
  std::vector<u32> unfinished_;
  std::vector<Match> group_;
};

}  // namespace tseed
