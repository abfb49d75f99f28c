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

  explicit LocusFinder(const Index& index) : index_(index), witnesses_(index) {}

  /// All the loci if there are at most `enough`, else more than that. Valid until the next call.
  /// The match's toehold must be resolved.
  std::span<const Locus> find(const Match& match, PackedBases query, u64 enough);

  /// Calls visit(i, find(matches[i], query, enough(i))) for each match in turn, with their accesses overlapped.
  template <class Enough, class Visit>
  void find_each(std::span<const Match> matches, PackedBases query, Enough enough, Visit visit) {
    constexpr u64 kGroup = WitnessFinder::kGroup;
    std::array<WitnessFinder::Limit, kGroup> limits;
    for (u64 first = 0; first < matches.size(); first += kGroup) {
      const auto group = matches.subspan(first, std::min(kGroup, matches.size() - first));
      for (u64 i = 0; i < group.size(); ++i) limits[i] = first_limit(enough(first + i));
      witnesses_.find(group, query, limits);
      for (u64 i = 0; i < group.size(); ++i) visit(first + i, gather(group[i], i, query, enough(first + i)));
    }
  }

  /// Where the seed itself lies.
  [[nodiscard]] Place place_of(const Match& match, Locus locus) const;
  /// The bases that would lie before the start of that place's sequence.
  [[nodiscard]] u32 overhang_of(const Match& match, Locus locus) const;

 private:
  /// With a few to spare, since witnesses may share a locus.
  static WitnessFinder::Limit first_limit(u64 enough) {
    const u64 most = std::min(enough, kMaxTextLength) + 2;
    return {most, most};
  }

  /// From the witnesses of match `number` of the last group, and from more if those are too few.
  std::span<const Locus> gather(const Match& match, u64 number, PackedBases query, u64 enough);
  void list(const Match& match, std::span<const Witness> witnesses);
  void add(const Match& match, const Witness& witness);
  void remove_duplicates();

  const Index& index_;
  WitnessFinder witnesses_;
  WitnessFinder more_witnesses_{index_};
  std::vector<Locus> loci_;
};

}  // namespace tseed
