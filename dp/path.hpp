#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

namespace tseed::dp {

/// A gap of n bases costs the less of open + n * extend and long_open + n * long_extend.
struct GapCost {
  int open;
  int extend;
  int long_open = open;
  int long_extend = extend;

  [[nodiscard]] constexpr std::int64_t of(std::int64_t length) const {
    return std::min(open + length * extend, long_open + length * long_extend);
  }
  [[nodiscard]] bool is_one_piece() const { return long_open == open && long_extend == extend; }
  bool operator==(const GapCost&) const = default;
};

/// Bases are the codes 0 to 3. The code 4 is any other letter, which costs 1 whatever it stands against.
struct Scores {
  static constexpr std::uint8_t kOtherLetter = 4;

  int match;
  int mismatch;
  GapCost insertion;
  GapCost deletion = insertion;

  [[nodiscard]] constexpr int of(std::uint8_t query, std::uint8_t target) const {
    if (query == kOtherLetter || target == kOtherLetter) return -1;
    return query == target ? match : -mismatch;
  }
  bool operator==(const Scores&) const = default;
};

/// One operation of a CIGAR, in BAM's layout. An insertion has bases of the query only.
struct Step {
  enum Kind : std::uint32_t { kMatch, kInsertion, kDeletion };

  Kind kind : 4;
  std::uint32_t length : 28;

  [[nodiscard]] std::int64_t query_bases() const { return kind == kDeletion ? 0 : length; }
  [[nodiscard]] std::int64_t target_bases() const { return kind == kInsertion ? 0 : length; }
  bool operator==(const Step&) const = default;
};
static_assert(sizeof(Step) == 4);

using Codes = std::span<const std::uint8_t>;

/// An alignment of the first bases of two sequences. Its steps are valid until the aligner's next call.
struct Path {
  std::span<const Step> steps;
  std::int64_t query_bases = 0;
  std::int64_t target_bases = 0;
  std::int64_t score = 0;
};

struct ExtensionLimits {
  /// How far the path may stray from its first diagonal.
  int band;
  /// It ends where its score has fallen this far below its best. Negative for no such end.
  int drop;
  /// It goes on to the query's end if that scores less than this below the best.
  int end_bonus = 0;
  /// The sequences are given backwards, so the kernels put gaps as late as they can, to be leftmost when turned round.
  bool is_reversed = false;
};

}  // namespace tseed::dp
