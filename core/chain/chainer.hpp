#pragma once

#include "core/chain/candidate_finder.hpp"
#include "core/chain/chain.hpp"
#include "core/chain/hit_finder.hpp"
#include "core/chain/mapping_quality.hpp"
#include "core/chain/rival_pieces.hpp"
#include "core/search/batch_search.hpp"

namespace tseed {

/// Chains a batch in two rounds. The first chains every read from its SMEMs, and settles those that can have no close
/// rival. The second searches pieces of the others, and chains them again with what those add.
class Chainer {
 public:
  explicit Chainer(const Index& index)
      : index_(index), hit_finder_(index), candidate_finder_(index.catalog), rival_pieces_(index.breaks.repeats()) {}

  /// The results are valid until the next call.
  const ChainResults& chain(const ReadBatch& batch, const ChainOptions& options, BatchSearch& search);

  [[nodiscard]] u64 seed_count() const { return seed_count_; }
  [[nodiscard]] const SearchCounters& counters() const { return counters_; }

 private:
  struct Job;

  /// What the first round found of a read that the second may change.
  struct Unsettled {
    u64 read;
    /// Of its best chain.
    i64 score;
    u32 strand;
    i64 diagonal;
    i64 pieces;
    /// Its seeds lie mostly off the reference, and may hide matches to it.
    bool is_hidden;
  };

  void find_seeds(const Job& job);
  void find_rivals(const Job& job);
  void chain_first(const Job& job, u64 read);
  /// Returns false, and reports nothing, if the second round has nothing new for the read.
  bool chain_again(const Job& job, const Unsettled& first);
  void find_chains(const Job& job, u64 read, std::span<Hit> hits);
  void report(const Job& job, u64 read, Doubts doubts, ChainResults& results) const;

  const Index& index_;
  HitFinder hit_finder_;
  CandidateFinder candidate_finder_;
  RivalPieces rival_pieces_;
  Ranking ranking_;

  std::vector<Match> matches_;
  MatchHits seeds_;
  MatchHits rivals_;
  /// The reads of the second round, and the pieces to search for them.
  std::vector<Unsettled> unsettled_;
  std::vector<ReadBatch::Piece> pieces_;

  /// Of the read in hand.
  std::vector<Hit> hits_;
  std::vector<Range> ranges_;
  Candidates candidates_;
  bool is_complete_ = true;

  ChainResults settled_;
  ChainResults results_;
  u64 seed_count_ = 0;
  SearchCounters counters_;
};

}  // namespace tseed
