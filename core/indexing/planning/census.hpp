#pragma once

#include <unordered_set>

#include "core/indexing/build_options.hpp"
#include "core/indexing/parsing/phrases.hpp"
#include "core/indexing/planning/hash_sample.hpp"

namespace tseed {

/// What an input holds, on one strand. The first few are counted, and the rest estimated.
struct Contents {
  double letters = 0;
  double reference_letters = 0;
  double longest_sequence = 0;
  double sequences = 0;
  double name_bytes = 0;
  double phrases = 0;
  /// Of an older index that is mapped while its sequences are read.
  double mapped_bytes = 0;

  double distinct_phrases = 0;
  /// In the distinct phrases, and in those of them that are exact tandem repeats.
  double phrase_letters = 0;
  double long_phrase_letters = 0;
  /// The suffixes that they own, and those of them that are too near a separator to start a window.
  double suffixes = 0;
  double short_suffixes = 0;
  /// Distinct windows as long as a trigger: all, those of the reference, and those with several loci.
  double windows = 0;
  double reference_windows = 0;
  double repeated_windows = 0;
  /// The shares of all letters that lie in a window's second or later locus, and in crowded phrases.
  double repeated_share = 0;
  double crowded_share = 0;
  /// The share in stretches of several phrases that have several loci, but are not crowded.
  double copied_share = 0;
  /// Between the haplotypes and the reference.
  double indels = 0;

  [[nodiscard]] double haplotypes() const { return letters / reference_letters; }
};

/// Sums up an input in little memory, from samples of its phrases. It can go on when the input has proved too large to
/// keep, so that a refusal names a limit that will do.
class Census {
 public:
  explicit Census(const BuildOptions& options) : options_(options) {}

  void add_sequence(u64 letters, u64 name_bytes);
  void add_phrases(const Phrases& phrases, bool is_reference);
  void add_mapped_file(u64 bytes) { counted_.mapped_bytes += static_cast<double>(bytes); }

  [[nodiscard]] u64 letters() const { return static_cast<u64>(counted_.letters); }
  [[nodiscard]] Contents contents() const;

 private:
  /// The haplotypes of two loci interleave only if the loci agree for about as far as it is from one variant to the
  /// next. The members of a common family share single phrases, but seldom so many in a row.
  static constexpr u64 kPhrasesPerStretch = 4;

  struct PhraseCount {
    Phrase phrase;
    u64 count;
  };
  struct TriggerCount {
    u64 in_reference;
    u64 in_all;
    /// The phrase that it starts in the reference: its last trigger and its length. Then the haplotypes' phrases with
    /// those ends, and those of them that have another length.
    u64 next_trigger;
    i64 length;
    u64 alike;
    u64 resized;
  };

  void add_trigger(PackedBases bases, const Phrase& phrase, bool is_reference);
  [[nodiscard]] double usual_depth(u64 least) const;

  const BuildOptions& options_;
  Contents counted_;
  HashSample<PhraseCount> phrases_;
  HashSample<TriggerCount> triggers_;
  /// How often each occurs.
  HashSample<u64> stretches_;
  /// Long phrases are too few to sample, and too large to miss.
  std::unordered_set<u64> long_phrases_;
};

}  // namespace tseed
