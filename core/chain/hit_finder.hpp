#pragma once

#include "core/chain/lifter.hpp"
#include "core/places/witness_finder.hpp"
#include "core/search/read_batch.hpp"

namespace tseed {

struct MatchHits {
  /// For each read.
  Lists<Hit> hits;
  Lists<StraySeed> strays;
  /// For each read, how many of its matches have too many loci to try. Only a sample of those gave hits.
  std::vector<u32> sampled;
};

inline Stretch stretch_of(const ReadBatch& batch, u64 read) {
  const Range range = batch.range_of(read);
  return {batch.query(), range.begin, {0, range.length()}, batch.holes_of(read)};
}

/// Turns the matches of a batch into hits, through the witnesses of their loci.
class HitFinder {
 public:
  /// A match with more loci than this is a common repeat, and only kSampledLoci of them are tried.
  static constexpr u64 kUsualMostLoci = 32;
  static constexpr u64 kSampledLoci = 8;

  struct Request {
    /// Of the matches, which are in the order of their reads.
    std::span<const ReadBatch::Piece> pieces;
    /// For each read.
    std::span<const u64> dice;
    u64 most_loci = kUsualMostLoci;
    /// Each match lies on a known chain, so one with a single locus tells nothing.
    bool seeks_rivals = false;
    /// Then, MatchHits::sampled of the seeds.
    std::span<const u32> sampled_seeds = {};
  };

  explicit HitFinder(const Index& index) : index_(index), witnesses_(index), lifter_(index) {}

  void find(const ReadBatch& batch, std::span<Match> matches, const Request& request, MatchHits& found);

  /// Appends a hit for each minimizer of some bases of a read that the reference's table knows.
  /// They show the matches to the reference that lie hidden inside a longer one to a haplotype.
  void add_minimizer_hits(const Stretch& read, Range bases, std::vector<Hit>& hits);

 private:
  [[nodiscard]] WitnessFinder::Limit limit_for(const Match& match, const Request& request) const;
  /// Leaves one witness for each locus in distinct_, and returns how many of those stand alone.
  u64 merge_witnesses(std::span<const Witness> witnesses, i64 length);
  void add_hits(const ReadBatch& batch, const Match& match, u64 number, const Request& request, MatchHits& found);

  const Index& index_;
  WitnessFinder witnesses_;
  Lifter lifter_;
  std::vector<Witness> distinct_;
  std::vector<Minimizer> minimizers_;
  u32 last_witness_ = 0;
};

}  // namespace tseed
