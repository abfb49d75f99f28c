#pragma once

#include "core/index/phrase_search.hpp"
#include "core/locate/hit_finder.hpp"
#include "core/search/batch_search.hpp"

namespace tseed {

/// The two searches of the BWT that give a read its hits.
class Locator {
 public:
  /// With so many listed stretches, a place that has no hit is too far behind to matter.
  static constexpr i64 kWantedPhrases = 4;
  /// Fewer will do for a read that has no edit which another place could lack.
  static constexpr i64 kWantedWithoutEdits = 3;

  /// A stretch of a read that has a place, and whose close copies are wanted.
  struct CopyRequest : Request {
    /// How many haplotypes have the place.
    u64 depth;
    i64 wanted;
  };

  Locator(const Index& index, BatchSearch& search)
      : index_(index), search_(search), hit_finder_(index), phrases_(index.runs) {}

  void start_batch(bool uses_tunnels) {
    uses_tunnels_ = uses_tunnels;
    counters_ = {};
    seed_count_ = 0;
  }

  /// Finds the SMEMs of some stretches of one batch's reads.
  void seed(std::span<const Request> requests, i64 min_length, u64 most_loci = kUsualMostLoci);

  /// An SMEM hides the places that match less of it. So this cuts each stretch into phrases that have few loci, and
  /// lists those. `bases` is laid out as the batch is, and has each read as its place spells it.
  void find_copies(std::span<const CopyRequest> requests, PackedBases bases, u64 most_loci = kUsualMostLoci);

  [[nodiscard]] const SearchCounters& counters() const { return counters_; }
  [[nodiscard]] u64 seed_count() const { return seed_count_; }

 private:
  struct Cutting {
    i64 wanted;
    /// The phrase in hand ends once it is this long, if it then has few loci.
    i64 length;
    /// The last time that it was so long and had many.
    std::optional<PhraseSearch::Walk> crowded;
  };

  bool count_phrase(u64 request, i64 bases_left);
  void add_match(const PhraseSearch::Walk& walk);

  const Index& index_;
  BatchSearch& search_;
  HitFinder hit_finder_;
  PhraseSearch phrases_;
  bool uses_tunnels_ = true;
  std::vector<ReadBatch::Piece> pieces_;
  std::vector<Query*> owners_;
  std::vector<Cutting> cuttings_;
  std::vector<Match> matches_;
  SearchCounters counters_;
  u64 seed_count_ = 0;
};

}  // namespace tseed
