#pragma once

#include <functional>

#include "core/indexing/build_options.hpp"
#include "core/indexing/parsing/dictionary.hpp"
#include "core/indexing/parsing/suffix_comparer.hpp"
#include "core/indexing/runs/run_store.hpp"
#include "core/indexing/tools/distribution.hpp"

namespace tseed {

/// A suffix that a phrase owns.
struct PhraseSuffix {
  static constexpr i64 kKeyBases = 27;

  /// From the highest bit: the first kKeyBases bases, zero-filled (54), how many there are (6), the letter before the
  /// suffix (3), and whether the suffix equals the one sorted before it (1).
  u64 key;
  PhraseId phrase;
  u32 offset;

  /// The key of the bases from an offset of a phrase on, with no letter.
  static u64 key_at(const Dictionary& dictionary, const Phrase& phrase, i64 offset) {
    const i64 length = std::min(phrase.bases_end() - offset, kKeyBases);
    // The other strand has these bases in the order that a key needs.
    const u64 bases = ~dictionary.bases().some_before(dictionary.letters() - phrase.start - offset);
    return (bases & ~(~u64{0} >> (2 * length))) | (length << 4);
  }

  [[nodiscard]] PhrasePlace place() const { return {phrase, offset}; }
  [[nodiscard]] u64 order() const { return key >> 4; }
  [[nodiscard]] i64 key_length() const { return static_cast<i64>(order() & 63); }
  [[nodiscard]] u8 letter() const { return (key >> 1) & 7; }
  [[nodiscard]] bool repeats_previous() const { return (key & 1) != 0; }
  [[nodiscard]] Context context() const {
    return {key >> (64 - 2 * kLongestContext), static_cast<u64>(std::min(key_length(), kLongestContext))};
  }
};

/// Sorts the dictionary's suffixes a slice at a time, so that they are never all in memory and threads can share them.
class SuffixOrder {
 public:
  /// With fewer, memory would go to save little time.
  static constexpr u64 kFewestPasses = 8;

  SuffixOrder(const Dictionary& dictionary, const BuildOptions& options, const Means& means);

  [[nodiscard]] u64 slice_count() const { return slices_.bin_count(); }
  /// Calls use(slice, its suffixes in order, the thread's number) for each.
  void sort(const std::function<void(u64, std::span<const PhraseSuffix>, u32)>& use) const;

 private:
  void sort_ties(std::span<PhraseSuffix> suffixes) const;

  const Dictionary& dictionary_;
  const Means& means_;
  /// A suffix's cell is this many leading bits of its key.
  u32 cell_bits_;
  Distribution slices_;
  SuffixComparer<Dictionary> comparer_;
};

}  // namespace tseed
