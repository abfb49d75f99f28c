#pragma once

#include "core/index/index.hpp"
#include "core/places/group_lister.hpp"
#include "core/support/lists.hpp"

namespace tseed {

/// One occurrence of a match, which stands for adjacent rows that all map to the same base of R. If the reference
/// spells the match there, it is the reference's own occurrence.
struct Witness {
  TextPos position;
  /// How many rows it stands for. In a sample, that includes its share of those left out.
  u64 rows = 0;
  /// The map from there on.
  ReferenceMap::Stretch stretch{};
  bool is_exact = false;
  /// Of an exact one: the occurrence that was found is on a stretch that has no sure place.
  bool was_unsure = false;
};

/// Lists witnesses for all the loci of a match, in time that follows the loci and not the haplotypes.
/// A locus may have several. This is the only way from rows to loci, for seeds and for chains.
class WitnessFinder {
 public:
  using Limit = GroupLimit;

  /// Of this many matches at a time, the accesses overlap and the memory stays in the cache.
  static constexpr u64 kGroup = 256;

  explicit WitnessFinder(const Index& index) : index_(index), groups_(index), lengthened_groups_(index) {}

  /// For up to kGroup matches, whose toeholds must be resolved. The results are valid until the next call.
  void find(std::span<const Match> matches, PackedBases query, std::span<const Limit> limits);

  [[nodiscard]] std::span<const Witness> of(u64 match) const { return witnesses_[match]; }
  /// About how many were left out. It is 0 only if none was.
  [[nodiscard]] u64 left_out(u64 match) const { return left_out_[match]; }

  /// Hands the matches that surely have no second locus to drop(match), and returns the others.
  template <class Drop>
  std::span<Match> keep_repeated(std::span<Match> matches, Drop drop) const {
    u64 kept = 0;
    for (u64 i = 0; i < matches.size(); ++i) {
      if (i % kGroup == 0) prefetch_breaks(matches.subspan(i, std::min(kGroup, matches.size() - i)));
      const Match& match = matches[i];
      if (has_breaks(match) ? !index_.breaks.has_fewer_than(match.rows, 1) : match.may_have_several_loci()) {
        matches[kept++] = match;
      } else {
        drop(match);
      }
    }
    return matches.first(kept);
  }

 private:
  /// The rows of a match with some more bases before it.
  struct Lengthened {
    Interval rows;
    TextPos top;
    /// The bases, the first in the lowest bits.
    u64 prefix = 0;
    i64 added = 0;
  };

  /// Until a witness is settled, its position is that of the lengthened string.
  struct Unsettled {
    u64 prefix;
    i64 added;
  };

  [[nodiscard]] bool has_breaks(const Match& match) const {
    return match.may_have_several_loci() && match.length >= index_.breaks.context_length();
  }
  [[nodiscard]] bool holds_unique_context(const Match& match, PackedBases query) const;
  void prefetch_breaks(std::span<const Match> matches) const;
  /// These two return how many they left out.
  u64 add_groups(GroupLister::Listed listed, const Lengthened& string);
  u64 list_by_lengthening(const Match& match, const Limit& limit);
  void branch(const Lengthened& string, u64 first_base);
  void add(TextPos position, u64 rows, const Lengthened& string);
  void settle(const Match& match, PackedBases query, Unsettled unsettled, Witness& witness) const;

  const Index& index_;
  GroupLister groups_;
  GroupLister lengthened_groups_;
  Lists<Witness> witnesses_;
  std::vector<Unsettled> unsettled_;
  std::array<u64, kGroup> left_out_{};
  std::vector<Lengthened> branches_;
};

}  // namespace tseed
