#pragma once

#include <memory>

#include "core/index/index.hpp"
#include "core/index/step_batch.hpp"

namespace tseed {

/// Cuts stretches of bases, from the right, into *phrases*: each is made longer until it is rare enough in T.
/// Hundreds of stretches are searched side by side.
class PhraseSearch {
 public:
  struct Walk {
    u64 stretch;
    /// Where the stretch begins.
    i64 limit;
    /// The phrase so far.
    Range bases;
    Interval rows;
    /// The top row last changed when `top_at` was reached: to the first below `top_below` with the next base. Until
    /// then, `top_below` is the k-mer whose interval the walk began with, if the phrase is as long as that.
    u64 top_below;
    i64 top_at;
    bool has_new_top;
  };
  /// Fewer bases than this are left over.
  static constexpr i64 kShortestPhrase = 8;
  enum class Next { kLonger, kNewPhrase, kDone };

  explicit PhraseSearch(const RunTable& runs) : batch_(std::make_unique<StepBatch>(runs)) {
    // They trade their memory, so each must have room for all.
    for (auto* walks : {&probing_, &entering_, &stepping_, &stepped_, &in_hand_}) walks->reserve(StepBatch::kMost);
  }

  /// A context that the filter of repeats lacks has one locus, and may be a phrase without any search. For that,
  /// take_sole(stretch, bases) says whether to go on, unless it is nullptr. After each step of any other, judge(walk)
  /// says what is next.
  template <class StretchOf, class TakeSole, class Judge>
  void cut(const KmerTable& table, const KmerFilter& repeats, PackedBases text, u64 count, StretchOf stretch_of,
           TakeSole take_sole, Judge judge) {
    constexpr bool kTakesSole = !std::is_null_pointer_v<TakeSole>;
    const auto context_of = [&](const Walk& walk) { return repeats.probe(text.some_at(walk.bases.end - repeats.k())); };
    const auto begin_phrase = [&](Walk walk, i64 end) {
      walk.bases = {end, end};
      if (end - walk.limit < kShortestPhrase) return;
      if (kTakesSole && end - walk.limit >= repeats.k()) repeats.prefetch_probe(context_of(walk));
      probing_.push_back(walk);
    };
    const auto go_on = [&](const Walk& walk) {
      const Next next = judge(walk);
      if (next == Next::kNewPhrase) begin_phrase(walk, walk.bases.begin);
      if (next == Next::kLonger && walk.bases.begin > walk.limit && walk.rows.size() > 0) stepping_.push_back(walk);
    };
    for (std::vector<Walk>* walks : {&probing_, &entering_, &stepping_}) walks->clear();
    for (u64 next = 0; next < count || !probing_.empty() || !entering_.empty() || !stepping_.empty();) {
      for (; next < count && probing_.size() + entering_.size() + stepping_.size() < StepBatch::kMost; ++next) {
        const Range bases = stretch_of(next);
        begin_phrase({next, bases.begin, {}, {}, 0, 0, false}, bases.end);
      }
      stepped_.swap(stepping_);
      stepping_.clear();
      for (u32 i = 0; i < stepped_.size(); ++i) batch_->set(i, stepped_[i].rows, text[stepped_[i].bases.begin - 1]);
      batch_->aim(stepped_.size());

      for (Walk& walk : taken(entering_)) {
        walk.top_below = table.kmer_before(text, walk.bases.end);
        const bool fits = walk.bases.end - walk.limit >= table.k();
        walk.top_at = walk.bases.begin = walk.bases.end - (fits ? table.k() : 1);
        walk.rows = fits ? table[walk.top_below] : batch_->runs.base_interval(text[walk.bases.begin]);
        walk.has_new_top = false;
        go_on(walk);
      }
      for (const Walk& walk : taken(probing_)) {
        const Range context{walk.bases.end - repeats.k(), walk.bases.end};
        if (!kTakesSole || context.begin < walk.limit || repeats.passes(context_of(walk))) {
          table.prefetch_interval(table.kmer_before(text, context.end));
          entering_.push_back(walk);
        } else if constexpr (kTakesSole) {
          if (take_sole(walk.stretch, context)) begin_phrase(walk, context.begin);
        }
      }

      batch_->step(true);
      for (u32 i = 0; i < stepped_.size(); ++i) {
        Walk& walk = stepped_[i];
        const bool keeps_top = batch_->keeps_top(i);
        walk.top_below = keeps_top ? walk.top_below : walk.rows.begin;
        walk.top_at = keeps_top ? walk.top_at : walk.bases.begin;
        walk.has_new_top |= !keeps_top;
        walk.rows = batch_->result(i);
        --walk.bases.begin;
        go_on(walk);
      }
    }
  }

 private:
  std::span<Walk> taken(std::vector<Walk>& walks) {
    in_hand_.swap(walks);
    walks.clear();
    return in_hand_;
  }

  std::unique_ptr<StepBatch> batch_;
  /// Each walk waits for the filter, for the k-mer table, or for a step.
  std::vector<Walk> probing_;
  std::vector<Walk> entering_;
  std::vector<Walk> stepping_;
  std::vector<Walk> stepped_;
  std::vector<Walk> in_hand_;
};

}  // namespace tseed
