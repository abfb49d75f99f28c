#pragma once

#include "core/chain/hit.hpp"
#include "core/index/index.hpp"
#include "core/search/match.hpp"
#include "core/search/read_batch.hpp"

namespace tseed {

struct MatchHits {
  /// For each read.
  Lists<Hit> hits;
  Lists<StraySeed> strays;
  /// For each read, its matches that have too many loci to try. Only a sample of those gave hits.
  Lists<Range> sampled;
};

/// Turns the matches of a batch into hits: each locus of a match gives one for each segment of the map that it spans.
class HitFinder {
 public:
  enum class Purpose {
    kSeeds,
    /// Each match lies on a known chain, so one with a single locus tells nothing.
    kRivals,
  };

  explicit HitFinder(const Index& index) : index_(index) {}

  /// The matches are of `pieces`, and in the order of their reads.
  void find(const ReadBatch& batch, std::span<const ReadBatch::Piece> pieces, std::span<Match> matches, Purpose purpose,
            MatchHits& found);

  /// Appends a hit for each minimizer of some bases of a read that the reference's table of anchors knows.
  /// They show the matches to the reference that lie hidden inside a longer one to a haplotype.
  void add_minimizer_hits(const Stretch& read, Range bases, std::vector<Hit>& hits);

 private:
  /// Where a match's string lies in T.
  struct Occurrence {
    const Match* match;
    TextPos position;
  };

  [[nodiscard]] std::pair<u64, u64> breaks_of(std::span<const Match> matches, u64 now) const;
  void list_occurrences(const ReadBatch& batch, std::span<const ReadBatch::Piece> pieces, std::span<Match> matches,
                        MatchHits& found);
  /// Returns whether the occurrence has a sure place.
  bool add_hits(Range seed, TextPos position, Purpose purpose, std::vector<Hit>& hits);
  [[nodiscard]] bool prefer_reference(PackedBases query, Range seed, i64 origin, u64 first,
                                      std::vector<Hit>& hits) const;
  Hit make_hit(Range read, i64 position);

  const Index& index_;
  std::vector<Occurrence> occurrences_;
  std::vector<Anchors::Minimizer> minimizers_;
  /// Of the last hit, as the next is likely to lie there too.
  StrandPart part_;
};

}  // namespace tseed
