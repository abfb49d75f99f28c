#pragma once

#include "adapters/bwa/base_aligner.hpp"

namespace tseed::app {

/// The alignments of one read that are to be written. It keeps its memory from read to read.
class Outcome {
 public:
  struct Hit {
    const Place* place;
    BaseAlignment alignment;
    std::int64_t read_length;
    int mapq;
    /// The XS tag.
    std::int64_t rival_score;
    /// For a rival, the number of the part that it vies with.
    std::size_t part;
  };

  /// Aligns the read at its chosen place, at those of its other parts, and at the rivals that are to be shown.
  void gather(Mate& read, bool shows_every_rival, BaseAligner& aligner, const AlignOptions& options);

  /// The primary comes first. There are none if the read is unmapped.
  [[nodiscard]] std::span<const Hit> parts() const { return {hits_.data(), part_count_}; }
  [[nodiscard]] std::span<const Hit> rivals() const { return {hits_.data() + part_count_, count_ - part_count_}; }

 private:
  bool add(Mate& read, const Place& place, int mapq, BaseAligner& aligner, const AlignOptions& options);
  void add_rivals(Mate& read, std::size_t part, bool shows_every_rival, BaseAligner& aligner,
                  const AlignOptions& options);

  std::vector<Hit> hits_;
  std::size_t part_count_ = 0;
  std::size_t count_ = 0;
};

}  // namespace tseed::app
