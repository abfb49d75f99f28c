#pragma once

#include <map>
#include <unordered_set>

#include "core/indexing/parsing/phrases.hpp"

namespace tseed {

/// Foretells what a build will need from a small summary of its input. It can go on counting when the input has proved
/// too large to keep, so that the refusal names a limit that will do.
class Census {
 public:
  void add_sequence(u64 letters, u64 name_bytes, bool is_reference);
  void add_phrases(const Phrases& phrases);
  /// An older index that is mapped while its sequences are read.
  void add_mapped_file(u64 bytes) { mapped_bytes_ += bytes; }

  /// The least memory for the stage that needs most, beyond what the process had before.
  [[nodiscard]] u64 least_memory(u32 threads) const;
  /// Estimates of the temporary files at their largest, and of the index.
  [[nodiscard]] u64 scratch_bytes(u64 spare_memory) const;
  [[nodiscard]] u64 index_bytes() const;

 private:
  /// Of the distinct phrases of both strands.
  [[nodiscard]] u64 dictionary_letters() const { return 2 * ((sampled_letters_ << sample_bits_) + long_letters_); }
  [[nodiscard]] u64 likely_runs() const;

  u64 letters_ = 0;
  u64 reference_letters_ = 0;
  u64 longest_ = 0;
  u64 catalog_bytes_ = 0;
  u64 mapped_bytes_ = 0;
  u64 phrases_ = 0;
  /// The lengths of the distinct phrases whose hash starts with sample_bits_ zeros.
  std::map<u64, u64> sample_;
  u32 sample_bits_ = 0;
  u64 sampled_letters_ = 0;
  /// Long phrases are too few to sample, and too large to miss.
  std::unordered_set<u64> long_phrases_;
  u64 long_letters_ = 0;
};

}  // namespace tseed
