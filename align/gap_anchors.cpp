#include "align/gap_anchors.hpp"

#include <algorithm>
#include <map>

namespace tseed::align {
namespace {

/// Even two stretches of 100 kb share a string of this length by chance only once in a hundred times.
constexpr u32 kLength = 20;

struct Word {
  u64 bases;
  u32 start;
};

/// In the order of their bases.
std::vector<Word> unique_words(Codes codes) {
  std::vector<Word> words;
  u64 bases = 0;
  for (u32 end = 1, run = 0; end <= codes.size(); ++end) {
    run = codes[end - 1] == kNoBase ? 0 : run + 1;
    bases = (4 * bases + codes[end - 1] % 4) % (u64{1} << (2 * kLength));
    if (run >= kLength) words.push_back({bases, end - kLength});
  }
  std::ranges::sort(words, {}, &Word::bases);
  std::vector<Word> unique;
  for (u64 i = 0; i < words.size(); ++i) {
    const bool is_repeated = (i > 0 && words[i - 1].bases == words[i].bases) ||
                             (i + 1 < words.size() && words[i + 1].bases == words[i].bases);
    if (!is_repeated) unique.push_back(words[i]);
  }
  return unique;
}

std::vector<tseed_anchor> unique_matches(Codes read, Codes reference) {
  std::vector<tseed_anchor> shared;
  const std::vector<Word> theirs = unique_words(reference);
  auto next = theirs.begin();
  for (const Word& word : unique_words(read)) {
    while (next != theirs.end() && next->bases < word.bases) ++next;
    if (next != theirs.end() && next->bases == word.bases) shared.push_back({next->start, word.start, kLength});
  }
  std::ranges::sort(shared, {}, &tseed_anchor::read_start);
  std::vector<tseed_anchor> matches;
  for (const tseed_anchor& word : shared) {
    if (!matches.empty() && shift_between(matches.back(), word) == 0 && word.read_start < read_end_of(matches.back())) {
      matches.back().length = read_end_of(word) - matches.back().read_start;
    } else {
      matches.push_back(word);
    }
  }
  return matches;
}

/// A match off the diagonals that lie between its neighbours' needs gaps there and back, and must be worth them.
bool fits_between(const tseed_anchor& left, const tseed_anchor& match, const tseed_anchor& right) {
  const i64 detour = shift_between(left, match) + shift_between(match, right) - shift_between(left, right);
  return read_end_of(left) <= match.read_start && read_end_of(match) <= right.read_start &&
         end_of(left) <= start_of(match) && end_of(match) <= start_of(right) && detour <= match.length;
}

}  // namespace

std::vector<tseed_anchor> anchors_in_gap(Codes read, Codes reference) {
  std::vector<tseed_anchor> matches = unique_matches(read, reference);
  std::ranges::sort(matches, {}, [](const tseed_anchor& one) { return std::pair{-i64{one.length}, one.read_start}; });
  // The gap's two corners stand at the ends, and the longest matches have the first choice.
  std::map<i64, tseed_anchor> taken{{-1, {0, 0, 0}},
                                    {std::ssize(read), {reference.size(), static_cast<u32>(read.size()), 0}}};
  for (const tseed_anchor& match : matches) {
    const auto right = taken.upper_bound(match.read_start);
    if (fits_between(std::prev(right)->second, match, right->second)) taken.emplace(match.read_start, match);
  }
  // The best alignment may leave a match before it ends, so only the middle of each is binding.
  constexpr u32 kLoose = kLength / 2 - 1;
  std::vector<tseed_anchor> anchors;
  for (const auto& [start, match] : taken) {
    if (match.length > 0)
      anchors.push_back({match.offset + kLoose, match.read_start + kLoose, match.length - 2 * kLoose});
  }
  return anchors;
}

}  // namespace tseed::align
