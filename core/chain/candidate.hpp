#pragma once

#include <vector>

#include "core/chain/hit.hpp"

namespace tseed {

/// A scored chain of one read.
struct Candidate {
  /// As in StrandPart.
  u32 strand = 0;
  /// Its items in the lists of Candidates.
  Range anchors;
  Range matched;
  Range witnesses;
  /// From its first anchor to its last.
  Range read;
  Range reference;
  /// The bases of the read that its score accounts for, which go on where a haplotype leaves the reference.
  Range scored;
  i64 score = 0;
  i64 matches = 0;
  i64 columns = 0;
  /// Its score, and that of the bases with which its seeds go on past its ends.
  i64 evidence = 0;
  /// What the haplotypes add to its score on the reference alone.
  i64 known_gain = 0;
  /// What its indels take from its score beyond what as many substitutions would.
  i64 indel_surplus = 0;
  /// The fewest haplotypes that spell one of its seeds here, or 0 if none vouches for it.
  u64 haplotypes = 0;
  /// All the haplotypes that have its place.
  u64 depth = 1;
  /// Somewhere on it, in R.
  i64 position = 0;
  /// As in Hit.
  float loci = 1;
  /// How unlikely it is that the donor has those seeds here, in decibels.
  float rarity = 0;
};

struct Candidates {
  std::vector<Candidate> chains;
  std::vector<Stripe> anchors;
  /// Stretches of the read that the reference or a haplotype spells at the chain's place. Both ends ascend.
  std::vector<Range> matched;
  /// Of the vouches for each chain, ascending.
  std::vector<u32> witnesses;

  void clear() {
    chains.clear();
    anchors.clear();
    matched.clear();
    witnesses.clear();
  }
  [[nodiscard]] std::span<const Stripe> anchors_of(const Candidate& chain) const {
    return std::span(anchors).subspan(chain.anchors.begin, chain.anchors.length());
  }
  [[nodiscard]] std::span<const u32> witnesses_of(const Candidate& chain) const {
    return std::span(witnesses).subspan(chain.witnesses.begin, chain.witnesses.length());
  }
  [[nodiscard]] std::span<const Range> matched_of(const Candidate& chain) const {
    return std::span(matched).subspan(chain.matched.begin, chain.matched.length());
  }
};

/// Sorts the ranges from `first` on, and drops those that lie inside another.
inline void keep_outermost(std::vector<Range>& ranges, u64 first = 0) {
  if (ranges.size() <= first + 1) return;
  std::sort(ranges.begin() + static_cast<i64>(first), ranges.end(),
            [](const Range& a, const Range& b) { return a.begin != b.begin ? a.begin < b.begin : a.end > b.end; });
  u64 last = first;
  for (u64 i = first + 1; i < ranges.size(); ++i) {
    if (ranges[i].end > ranges[last].end) ranges[++last] = ranges[i];
  }
  ranges.resize(last + 1);
}

}  // namespace tseed
