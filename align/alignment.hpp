#pragma once

#include <string>
#include <vector>

#include "align/reference.hpp"

namespace tseed::align {

/// Matches, insertions and deletions. Clips are kept apart.
struct Cigar {
  void add(Step::Kind kind, i64 length) {
    if (length == 0) return;
    if (steps.empty() || steps.back().kind != kind) steps.push_back({kind, 0});
    steps.back().length += length;
  }

  std::vector<Step> steps;
};

/// What it costs to stop short of each end of a read, as SAM stores it.
struct ClipCosts {
  i64 left;
  i64 right;
};

inline i64 cost_of(Step gap, const dp::Scores& scores) {
  return (gap.kind == Step::kDeletion ? scores.deletion : scores.insertion).of(gap.length);
}

/// What the bases beyond an indel must score to support it. A long indel is one event, and needs little more than a
/// short one, whatever its cost in the alignment's score.
inline i64 support_for(Step gap, const dp::Scores& scores) {
  constexpr i64 kMatchesForAnEvent = 24;
  constexpr i64 kBasesPerFurtherMatch = 16;
  const i64 as_event = scores.match * (kMatchesForAnEvent + gap.length / kBasesPerFurtherMatch);
  return std::min(cost_of(gap, scores), std::max(as_event, cost_of({gap.kind, 1}, scores)));
}

/// A read against the reference, base by base. The read is as SAM stores it.
struct Alignment {
  i64 start = 0;
  i64 end = 0;
  i64 read_start = 0;
  i64 read_end = 0;
  Cigar cigar;
  /// The tags AS, NM and MD.
  i64 score = 0;
  i64 edits = 0;
  std::string differences;
  /// Mismatches and indels.
  i64 events = 0;
  /// Of its best stretch.
  i64 local_score = 0;

  /// Makes it a whole read that equals the reference.
  void set_exact(i64 first, i64 length, const dp::Scores& scores);
  /// Then makes one base differ from the reference's letter.
  void substitute(i64 at, char letter, const dp::Scores& scores);

  /// Moves each indel as far to the left as it goes without changing a match.
  void left_align(Codes read, const Target& target);
  /// An indel at either end says nothing, and is dropped.
  void drop_outer_indels();
  /// Keeps the stretch that scores best once its clips and its indels' support are paid for.
  void trim(Codes read, const Target& target, const dp::Scores& scores, ClipCosts clips);
  /// Its score as trim() counts it, before clips.
  [[nodiscard]] i64 merit(Codes read, const Target& target, const dp::Scores& scores) const;
  /// Fills the tags and the local score.
  void describe(Codes read, const Target& target, const dp::Scores& scores);
  /// Appends its operations as BAM has them, with soft clips.
  void append_operations(i64 read_length, bool tells_mismatches, std::vector<u32>& operations) const;

 private:
  void keep_only(i64 read_begin, i64 read_stop);
  /// Holds the last CIGAR while the next is made.
  std::vector<Step> old_steps_;
};

}  // namespace tseed::align
