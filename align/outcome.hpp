#pragma once

#include "align/base_aligner.hpp"

namespace tseed::align {

/// The alignments of one read that become records. It keeps its memory from read to read.
class Outcome {
 public:
  struct Hit {
    Place place;
    /// Among the read's places.
    u64 number = 0;
    Alignment alignment;
    int mapq = 0;
    i64 rival_score = 0;
    /// The number of its part, or of the part that it rivals.
    u64 part = 0;
  };

  Outcome(BaseAligner& aligner, const Settings& settings) : aligner_(aligner), settings_(settings) {}

  /// Aligns the read at its chosen place and at those of its other parts. Returns whether the chosen one is primary.
  bool gather_parts(Mate& read, bool is_proper);
  /// Then aligns it at the rivals that are to be shown.
  void gather_rivals(Mate& read, bool is_proper);

  /// The primary comes first. There are none if the read is unmapped.
  [[nodiscard]] std::span<const Hit> parts() const { return {hits_.data(), part_count_}; }
  /// The parts, and then the rivals.
  [[nodiscard]] std::span<const Hit> hits() const { return {hits_.data(), count_}; }

 private:
  Hit& align_next(Mate& read, u64 number);
  void keep_part(Mate& read, int mapq);
  [[nodiscard]] bool scores_enough(const Hit& hit) const;
  [[nodiscard]] bool adds_to_parts(const Hit& hit, i64 read_length) const;
  [[nodiscard]] bool is_a_relative(const Hit& hit) const;
  [[nodiscard]] bool is_listed(const Hit& hit) const;
  void choose_primary(bool is_proper);
  void add_rivals(Mate& read, u64 part, u32 secondaries);

  BaseAligner& aligner_;
  const Settings& settings_;
  std::vector<Hit> hits_;
  u64 part_count_ = 0;
  u64 count_ = 0;
};

/// The bases of an alignment, on the read as it was given.
inline std::pair<i64, i64> given_range(const Outcome::Hit& hit, i64 read_length) {
  const Alignment& alignment = hit.alignment;
  if (hit.place.reverse == 0) return {alignment.read_start, alignment.read_end};
  return {read_length - alignment.read_end, read_length - alignment.read_start};
}

}  // namespace tseed::align
