#pragma once

#include "align/long_reads.hpp"
#include "align/mate_rescue.hpp"
#include "align/query_batch.hpp"
#include "align/record_store.hpp"

namespace tseed::align {

/// One thread's means of turning reads into records. It takes three steps, since pairing needs the insert size, which
/// the chains tell.
class BatchAligner {
 public:
  BatchAligner(const tseed_index* index, const tseed_align_options& options);
  BatchAligner(const BatchAligner&) = delete;
  BatchAligner& operator=(const BatchAligner&) = delete;

  void set_insert_size(u32 orientation, const tseed_insert_size& size);

  void begin(std::span<const tseed_query> queries);
  void learn(InsertLearner& learner);
  const tseed_records& finish();

 private:
  enum class Stage { kIdle, kChained, kLearnt };

  void gather_layouts();
  /// `number` is that of the query among the reads that were chained.
  void load(u64 query, const tseed_chains& found, u64 number);
  bool load_all_rivals(u64 query);
  void rescue_mates();
  bool choose_parts(u64 query);
  void align_pair(u64 query);

  Settings settings_;
  Workspace workspace_;
  /// Null unless all rivals are to be shown. The batch may have been chained without them.
  Workspace all_rivals_;
  bool lacks_rivals_ = false;
  Stage stage_ = Stage::kIdle;
  QueryBatch queries_;
  const tseed_chains* found_ = nullptr;

  /// Of the batch's surely placed pairs.
  std::vector<Layout> layouts_;
  InsertLearner own_learner_;
  InsertModel model_;
  bool is_model_given_ = false;

  std::optional<LongReads> long_reads_;
  Pairing pairing_;
  MateRescue rescue_;
  BaseAligner aligner_;
  std::array<Mate, 2> mates_;
  std::array<Outcome, 2> outcomes_;
  RecordStore records_;
};

}  // namespace tseed::align
