#pragma once

#include "core/aligner/aligner.hpp"
#include "core/aligner/presets.hpp"
#include "core/emit/record_view.hpp"

namespace tseed {

struct AlignOptions {
  Preset preset = kShortReads;
  RecordOptions records;
  Encoding encoding = Encoding::kAscii;
  /// The least length of a seed.
  i64 min_length = 19;
  std::optional<i64> longest_indel;
  bool seeks_mates = true;
  bool pairs_mates = true;
  /// What mates lose by not being a proper pair, in points.
  i64 unpaired_penalty = 17;
  /// What is learnt follows about this many of the latest bases.
  u64 learning_window = 10'000'000;
};

/// One thread's means of turning reads into records. It takes three steps, so that threads can learn together.
class Aligning {
 public:
  Aligning(const Index& index, const AlignOptions& options);

  /// From then on no insert size is learnt.
  void set_insert_size(u64 orientation, const InsertSize& size);

  /// The qualities must last until finish() returns.
  void begin(std::span<const Read> reads, std::span<const ReadTraits> traits);
  void learn(Learner& learner);
  /// The results are valid until the next batch.
  const RecordResults& finish();

  [[nodiscard]] const InsertModel& inserts() const { return inserts_; }
  [[nodiscard]] const SampleRates& sample() const { return sample_; }
  [[nodiscard]] const Aligner& aligner() const { return aligner_; }

 private:
  enum class Stage { kIdle, kBegun, kLearnt };

  AlignerOptions options_;
  double learning_window_;
  ReadBatch batch_;
  BatchSearch search_;
  Aligner aligner_;
  RecordView view_;

  Stage stage_ = Stage::kIdle;
  const Observations* observations_ = nullptr;
  u64 bases_ = 0;
  Learner own_learner_;
  InsertModel inserts_;
  bool are_inserts_given_ = false;
  SampleRates sample_;
};

}  // namespace tseed
