#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "adapters/bwa/options.hpp"
#include "adapters/common/byte_buffer.hpp"

namespace tseed::app {

/// Matches, insertions and deletions. Clips are kept apart.
class Cigar {
 public:
  struct Step {
    /// 'M', 'I' or 'D'.
    char kind;
    std::int64_t length;

    [[nodiscard]] std::int64_t read_bases() const { return kind == 'D' ? 0 : length; }
    [[nodiscard]] std::int64_t reference_bases() const { return kind == 'I' ? 0 : length; }
  };

  void add(char kind, std::int64_t length) {
    if (length == 0) return;
    if (steps.empty() || steps.back().kind != kind) steps.push_back({kind, 0});
    steps.back().length += length;
  }

  std::vector<Step> steps;
};

/// The reference's letters from `start` on.
struct Target {
  std::string_view letters;
  std::int64_t start = 0;

  [[nodiscard]] char operator[](std::int64_t position) const { return letters[position - start]; }
  [[nodiscard]] std::string_view between(std::int64_t begin, std::int64_t end) const {
    return letters.substr(begin - start, end - begin);
  }
  [[nodiscard]] std::int64_t end() const { return start + std::ssize(letters); }
};

/// A read against the reference, base by base. The read is as SAM stores it.
struct BaseAlignment {
  std::int64_t start = 0;
  std::int64_t end = 0;
  std::int64_t read_start = 0;
  std::int64_t read_end = 0;
  Cigar cigar;
  /// The tags AS, NM and MD.
  std::int64_t score = 0;
  std::int64_t edits = 0;
  ByteBuffer differences;

  /// Moves each indel as far to the left as it goes without changing a match.
  void left_align(std::string_view read, const Target& target);
  /// Keeps the stretch that scores best once its clips are paid for. It starts and ends with a match.
  void trim(std::string_view read, const Target& target, const Scores& scores, int left_clip, int right_clip);
  /// An indel at either end says nothing, and is dropped.
  void drop_outer_indels();
  /// Fills the tags.
  void describe(std::string_view read, const Target& target, const Scores& scores);
};

/// As in bwa, a letter that is no base costs 1, whatever it stands against.
inline int score_of(char base, char letter, const Scores& scores) {
  if (base == 'N' || (letter != 'A' && letter != 'C' && letter != 'G' && letter != 'T')) return -1;
  return base == letter ? scores.match : -scores.mismatch;
}

inline std::int64_t gap_penalty(Cigar::Step gap, const Scores& scores) {
  return gap.kind == 'D' ? scores.deletion_open + gap.length * scores.deletion_extend
                         : scores.insertion_open + gap.length * scores.insertion_extend;
}

}  // namespace tseed::app
