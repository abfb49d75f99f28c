#pragma once

#include <unordered_map>

#include "core/indexing/means.hpp"
#include "core/indexing/parsing/dictionary.hpp"
#include "core/indexing/parsing/phrases.hpp"
#include "core/indexing/run_store.hpp"

namespace tseed {

/// A suffix that a phrase owns.
struct PhraseSuffix {
  static constexpr u64 kKeyBases = 27;

  /// From the highest bit: the first kKeyBases bases, zero-filled (54), how many there are (6), the letter before the
  /// suffix (3), and whether the suffix equals the one sorted before it (1).
  u64 key;
  PhraseId phrase;
  u32 offset;

  [[nodiscard]] u64 order() const { return key >> 4; }
  void set_order(u64 order) { key = (order << 4) | (key & 15); }
  [[nodiscard]] u64 key_length() const { return order() & 63; }
  [[nodiscard]] u8 letter() const { return (key >> 1) & 7; }
  [[nodiscard]] bool repeats_previous() const { return (key & 1) != 0; }
  [[nodiscard]] Context context() const {
    return {key >> (64 - 2 * kContextLength), std::min<u64>(key_length(), kContextLength)};
  }
};

/// Sorts the dictionary's suffixes a slice at a time, so that they are never all in memory and threads can share them.
class SuffixOrder {
 public:
  SuffixOrder(const Dictionary& dictionary, u64 long_phrase, const Means& means);

  [[nodiscard]] u64 slice_count() const { return slice_buckets_.size() - 1; }
  [[nodiscard]] std::vector<PhraseSuffix> sorted_slice(u64 slice) const;

 private:
  void cut_slices(const Means& means);
  void rank_long_phrases(const MemoryBudget& memory);
  [[nodiscard]] int compare_past_key(const PhraseSuffix& a, const PhraseSuffix& b) const;
  [[nodiscard]] u64 long_rank(const PhraseSuffix& suffix) const {
    return long_ranks_[long_starts_.at(suffix.phrase) + suffix.offset];
  }
  void sort_by_rank(std::span<PhraseSuffix> long_ties) const;
  void sort_ties(std::span<PhraseSuffix> ties) const;

  const Dictionary& dictionary_;
  u64 long_phrase_;
  /// Suffixes are bucketed by this many leading bits of their keys.
  u32 bucket_bits_;
  std::vector<u64> bucket_starts_;
  std::vector<u64> slice_buckets_;
  /// A long phrase is a tandem repeat or a run of one letter, whose suffixes would take quadratic time to compare.
  /// For each, where its suffixes' ranks start in long_ranks_. Equal suffixes have equal ranks.
  std::unordered_map<PhraseId, u64> long_starts_;
  std::vector<Uint48> long_ranks_;
};

}  // namespace tseed
