#pragma once

#include "adapters/bwa/gap_filler.hpp"
#include "adapters/bwa/place.hpp"

namespace tseed::app {

/// Turns a place's anchors into an alignment to the reference.
class BaseAligner {
 public:
  BaseAligner(const tseed_index* index, std::span<const SequenceInfo> reference, const AlignOptions& options)
      : index_(index), reference_(reference), scores_(options.scores), filler_(options) {}

  void align(Mate& mate, const Place& place, BaseAlignment& alignment);

  /// As much of a stretch as the sequence has. Valid until the next call of either kind.
  Target fetch(std::uint32_t sequence, std::int64_t begin, std::int64_t end);

 private:
  const tseed_index* index_;
  std::span<const SequenceInfo> reference_;
  Scores scores_;
  GapFiller filler_;
  ByteBuffer letters_;
};

}  // namespace tseed::app
