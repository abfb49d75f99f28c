#pragma once

#include <string>
#include <vector>

#include "core/pairwise/costs.hpp"
#include "tests/unit/random_pangenome.hpp"

namespace tseed::test {

/// A read, with a quality for each base or none, and a stretch of the reference.
struct Texts {
  std::string read;
  std::string reference;
  std::vector<u8> qualities = {};

  [[nodiscard]] bool match(u64 i, u64 j) const { return read.at(i) == reference.at(j) && read[i] != 'N'; }
  /// What a pair of bases loses.
  [[nodiscard]] i64 loss(const Costs& costs, u64 i, u64 j) const {
    if (match(i, j)) return 0;
    if (read[i] == 'N' || reference[j] == 'N') return costs.other_letter();
    return qualities.empty() ? costs.substitution() : costs.substitution(qualities[i]);
  }
};

/// The oracle for dynamic programming: every cell, and every length of every gap. `start(i, j)` is the gain of a path
/// that starts after so many bases of the read and of the reference.
template <class Start>
std::vector<std::vector<i64>> full_matrix(const Texts& texts, const Costs& costs, Start start) {
  std::vector best(texts.read.size() + 1, std::vector<i64>(texts.reference.size() + 1));
  for (u64 i = 0; i <= texts.read.size(); ++i) {
    for (u64 j = 0; j <= texts.reference.size(); ++j) {
      i64 gain = start(i, j);
      if (i > 0 && j > 0) gain = std::max(gain, best[i - 1][j - 1] + kMatchGain - texts.loss(costs, i - 1, j - 1));
      for (u64 gap = 1; gap <= i; ++gap)
        gain = std::max(gain, best[i - gap][j] - costs.insertions.of(static_cast<i64>(gap)));
      for (u64 gap = 1; gap <= j; ++gap)
        gain = std::max(gain, best[i][j - gap] - costs.deletions.of(static_cast<i64>(gap)));
      best[i][j] = gain;
    }
  }
  return best;
}

/// For paths that start with both.
inline std::vector<std::vector<i64>> full_matrix(const Texts& texts, const Costs& costs) {
  return full_matrix(texts, costs, [](u64 i, u64 j) { return i + j == 0 ? 0 : -(i64{1} << 40); });
}

/// bwa's, minimap2's, or any.
inline Scores random_scores(Random& random) {
  const auto number = [&](u64 least, u64 most) { return static_cast<int>(random.between(least, most)); };
  if (random.one_in(3))
    return {number(1, 2), number(2, 6), {number(4, 12), number(1, 2)}, {number(4, 60), number(1, 2)}};
  return random.pick<Scores>({{1, 4, {6, 1}}, {2, 4, {4, 2, 24, 1}}, {1, 4, {6, 2, 26, 1}}, {1, 19, {39, 3, 81, 1}}});
}

}  // namespace tseed::test
