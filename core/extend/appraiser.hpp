#pragma once

#include "core/extend/candidate.hpp"
#include "core/index/index.hpp"

namespace tseed {

/// What it loses, in decibels, to have what so few of the haplotypes at a place have.
float rarity_of(u64 haplotypes, u64 depth);

/// Says what the haplotypes know of a path, and keeps the paths that are worth keeping as candidates.
class Appraiser {
 public:
  explicit Appraiser(const Index& index) : map_(index.map), parts_(index.catalog) {}

  /// Sorts the read's hits, and appraises its candidates again by them. Call it whenever it has new ones.
  void take_hits(Query& query, Candidates& found);

  /// Marks the known edits of a path, trims it to its best part, and adds that unless a candidate has its place and is
  /// as good. `position` is one of its bases in R. The path may not lie in `found`. Returns the bases that were kept.
  Range add(Query& query, u32 strand, i64 position, Path path, Candidates& found);

  /// The same for a read that has no hits, and lies whole on the diagonal of a guess with the edits in `found`.
  void add_first(const Query& query, const Hit& guess, Candidates& found) const {
    Candidate& candidate = found.all.emplace_back();
    candidate.strand = guess.strand;
    candidate.position = guess.position();
    candidate.depth = depth_at(candidate.position);
    candidate.shift = guess.shift;
    candidate.begin = {0, guess.stripe.diagonal};
    candidate.end = candidate.begin + query.length;
    candidate.edits = {0, std::ssize(found.edits)};
    candidate.gain = kMatchGain * query.length;
    for (const Edit& edit : found.edits) candidate.gain -= edit.loss;
    candidate.evidence = candidate.gain;
  }

 private:
  [[nodiscard]] u32 depth_at(i64 position) const { return std::max<u64>(map_.depth(position), 1); }

  /// A hit that a path passes through, or all those of one voucher.
  struct Touch {
    u32 hit;
    u32 voucher;
    /// The bases of the read in which they agree, and those that the hit has.
    Range shared;
    Range stripe;
  };

  void find_touches(const Query& query, u32 strand, const Path& path);
  void appraise(Query& query, Candidate& candidate, Candidates& found);
  void weigh_vouchers(const Query& query, const Path& path, Candidate& candidate, Candidates& found);

  const ReferenceMap& map_;
  StrandParts parts_;
  i64 longest_hit_ = 0;
  std::vector<Touch> touches_;
  std::vector<Touch> vouched_;
  std::vector<Range> excused_;
  std::vector<float> rarities_;
};

}  // namespace tseed
