#pragma once

#include <unordered_set>

#include "core/indexing/input/forward_text.hpp"
#include "core/indexing/input/naming.hpp"
#include "core/writing/index_image.hpp"

namespace tseed {

/// Collects the sequences' names, genomes and fragments as they stream past.
class CatalogBuilder {
 public:
  static constexpr u64 kMostSequences = (u64{1} << 31) - 1;
  static constexpr u64 kLongestSequence = (u64{1} << 32) - 16;
  static constexpr u64 kLongestName = 65535;

  /// Throws unless one more sequence with this label and this many letters may be added.
  void check(const SequenceLabel& label, u64 letters) const;

  /// `text` is the sequence's fragments. Returns false, adding nothing, for a copy of a reference sequence.
  bool add(const SequenceLabel& label, const SequenceShape& shape, std::string_view text);

  /// Of the forward strand so far, with its separators.
  [[nodiscard]] u64 forward_length() const { return fragment_starts_.back(); }
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// Writes the catalog of the sequences so far: everything but the packed reference.
  void store(IndexImage& image) const;

 private:
  Naming naming_;
  std::vector<u64> lengths_;
  u64 reference_sequences_ = 0;
  std::vector<u64> alt_ranks_;
  std::vector<u64> fragment_starts_{1};
  std::vector<u64> fragment_sequences_;
  std::vector<u64> fragment_offsets_;
  std::unordered_set<std::string> reference_names_;
  std::unordered_set<std::string> reference_digests_;
  std::vector<OtherLetters> other_letters_;
  /// The first reference sequence with an alignment gap.
  std::string first_gapped_;
  u64 left_out_ = 0;
  std::string first_left_out_;
};

}  // namespace tseed
