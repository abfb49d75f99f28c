#pragma once

#include "core/chain/candidate_finder.hpp"
#include "core/chain/chain_report.hpp"
#include "core/chain/hit_finder.hpp"
#include "core/chain/short_way.hpp"
#include "core/chain/window_seeder.hpp"
#include "core/search/batch_search.hpp"

namespace tseed {

/// Chains a batch in two rounds. The first chains every read from its SMEMs, and settles those that can have no close
/// rival. The second searches pieces of the others, and chains them again with what those add. Plain reads
/// need neither.
class Chainer {
 public:
  explicit Chainer(const Index& index)
      : index_(index),
        short_way_(index),
        hit_finder_(index),
        candidate_finder_(index.catalog),
        rival_pieces_(index.breaks.repeats()),
        report_(index, candidates_, ranking_) {}
  Chainer(const Chainer&) = delete;
  Chainer& operator=(const Chainer&) = delete;

  /// The results are valid until the next call.
  const ChainResults& chain(const ReadBatch& batch, const ChainOptions& options, BatchSearch& search);

  /// The same within one window for each read, whatever it matches elsewhere.
  const ChainResults& chain_within(const ReadBatch& batch, std::span<const Window> windows, const ChainOptions& options,
                                   BatchSearch& search);

  [[nodiscard]] u64 seed_count() const { return seed_count_; }
  /// Of the last batch, those that took the short way.
  [[nodiscard]] u64 plain_read_count() const { return short_way_.reads().size(); }
  [[nodiscard]] const SearchCounters& counters() const { return counters_; }

 private:
  struct Job {
    const ReadBatch& batch;
    const ChainOptions& options;
    BatchSearch& search;
    /// Those to search. A read with none gets no chain.
    std::span<const ReadBatch::Piece> pieces;
    u64 most_loci;
  };

  /// What the first round found of a read that the second may change.
  struct Unsettled {
    u64 read;
    /// Of its weakest part.
    i64 score;
    /// Of its best.
    u32 strand;
    i64 diagonal;
    i64 pieces;
    /// Its seeds lie mostly off the reference, and may hide matches to it.
    bool is_hidden;
  };

  void start(const ReadBatch& batch, const ChainOptions& options);
  ChainResults& chain_in_rounds(const Job& job);
  const ChainResults& list_more_rivals(const Job& job, ChainResults& usual);
  void find_seeds(const Job& job);
  void find_hits(const Job& job);
  void find_rivals(const Job& job);
  void prefetch_places(const Lists<Hit>& hits, u64 read) const;
  void chain_first(const Job& job, u64 read);
  /// Returns false, and reports nothing, if the second round has nothing new for the read.
  bool chain_again(const Job& job, const Unsettled& first);
  void add_window_hits(const Stretch& read, u32 strand, Range offsets);
  void find_chains(const Job& job, u64 read, std::span<Hit> hits);
  void report_plain(const Job& job, const PlainRead& read);
  void rank_chains(u64 read, i64 length);
  void report(const Job& job, u64 read, Doubts doubts, ChainResults& results);

  const Index& index_;
  ShortWay short_way_;
  HitFinder hit_finder_;
  CandidateFinder candidate_finder_;
  RivalPieces rival_pieces_;
  WindowSeeder window_seeder_;

  /// For each read.
  std::vector<u64> dice_;
  std::vector<Match> matches_;
  MatchHits seeds_;
  MatchHits rivals_;
  /// The reads of the second round, and the pieces to search for them.
  std::vector<Unsettled> unsettled_;
  std::vector<ReadBatch::Piece> pieces_;
  /// Of the reads that have more rivals to list.
  std::vector<ReadBatch::Piece> wider_pieces_;

  /// Of the read in hand.
  std::vector<Hit> hits_;
  std::vector<Range> ranges_;
  Candidates candidates_;
  Ranking ranking_;
  ChainReport report_;
  i64 untraced_score_ = 0;

  /// Of the first round, without the plain reads.
  ChainResults settled_;
  ChainResults results_;
  ChainResults usual_;
  ChainResults merged_;
  u64 seed_count_ = 0;
  SearchCounters counters_;
};

}  // namespace tseed
