#pragma once

#include <string>
#include <vector>

#include "dp/path.hpp"
#include "tests/unit/random_pangenome.hpp"

namespace tseed::test {

inline std::vector<u8> as_codes(std::string_view letters) {
  std::vector<u8> codes;
  for (const char letter : letters) codes.push_back(std::min<u64>(std::string_view("ACGT").find(letter), 4));
  return codes;
}

/// The oracle for dynamic programming: every cell, and every length of every gap. `start(i, j)` is the score of an
/// alignment that starts after so many bases of the query and of the target.
template <class Start>
std::vector<std::vector<i64>> full_matrix(dp::Codes query, dp::Codes target, const dp::Scores& scores, Start start) {
  std::vector best(query.size() + 1, std::vector<i64>(target.size() + 1));
  for (u64 i = 0; i <= query.size(); ++i) {
    for (u64 j = 0; j <= target.size(); ++j) {
      i64 score = start(i, j);
      if (i > 0 && j > 0) score = std::max(score, best[i - 1][j - 1] + scores.of(query[i - 1], target[j - 1]));
      for (u64 gap = 1; gap <= i; ++gap)
        score = std::max(score, best[i - gap][j] - scores.insertion.of(static_cast<i64>(gap)));
      for (u64 gap = 1; gap <= j; ++gap)
        score = std::max(score, best[i][j - gap] - scores.deletion.of(static_cast<i64>(gap)));
      best[i][j] = score;
    }
  }
  return best;
}

/// For alignments that start with both.
inline std::vector<std::vector<i64>> full_matrix(dp::Codes query, dp::Codes target, const dp::Scores& scores) {
  return full_matrix(query, target, scores, [](u64 i, u64 j) { return i + j == 0 ? 0 : -(i64{1} << 40); });
}

/// bwa's, minimap2's, or any, which the kernels often cannot take.
inline dp::Scores random_scores(Random& random) {
  const auto number = [&](u64 least, u64 most) { return static_cast<int>(random.between(least, most)); };
  if (random.one_in(3))
    return {number(1, 2), number(2, 6), {number(4, 12), number(1, 2)}, {number(4, 200), number(1, 2)}};
  return random.pick<dp::Scores>(
      {{1, 4, {6, 1}}, {2, 4, {4, 2, 24, 1}}, {1, 4, {6, 2, 26, 1}}, {1, 19, {39, 3, 81, 1}}});
}

}  // namespace tseed::test
