#include "adapters/bwa/cigar.hpp"

#include <utility>

namespace tseed::app {

void BaseAlignment::left_align(std::string_view read, const Target& target) {
  if (cigar.steps.size() < 2) return;
  std::vector<Cigar::Step> old = std::exchange(cigar.steps, {});
  std::int64_t at = start;
  std::int64_t read_at = read_start;
  for (Cigar::Step step : old) {
    at += step.reference_bases();
    read_at += step.read_bases();
    std::int64_t moved = 0;
    while (step.kind != 'M' && !cigar.steps.empty()) {
      Cigar::Step& before = cigar.steps.back();
      if (before.kind == step.kind) {
        step.length += before.length;
        cigar.steps.pop_back();
        continue;
      }
      const bool repeats = before.kind == 'M' &&
                           (step.kind == 'D' ? target[at - moved - 1] == target[at - moved - 1 - step.length]
                                             : read[read_at - moved - 1] == read[read_at - moved - 1 - step.length]);
      // The first base stays, to hold the alignment's start.
      if (!repeats || (cigar.steps.size() == 1 && before.length == 1)) break;
      ++moved;
      if (--before.length == 0) cigar.steps.pop_back();
    }
    cigar.add(step.kind, step.length);
    cigar.add('M', moved);
  }
}

void BaseAlignment::trim(std::string_view read, const Target& target, const Scores& scores, int left_clip,
                         int right_clip) {
  struct Point {
    std::int64_t at;
    std::int64_t read_at;
  };
  Point here{start, read_start};
  Point from = here;
  std::pair best{here, here};
  std::int64_t running = read_start > 0 ? -left_clip : 0;
  std::int64_t best_score = std::numeric_limits<std::int64_t>::min();
  for (const Cigar::Step step : cigar.steps) {
    if (step.kind != 'M') {
      running -= gap_penalty(step, scores);
      here = {here.at + step.reference_bases(), here.read_at + step.read_bases()};
    }
    for (std::int64_t i = 0; step.kind == 'M' && i < step.length; ++i) {
      if (here.read_at > 0 && running <= -left_clip) {
        running = -left_clip;
        from = here;
      }
      running += score_of(read[here.read_at++], target[here.at++], scores);
      const std::int64_t total = running - (here.read_at < std::ssize(read) ? right_clip : 0);
      if (total > best_score) best = {from, here};
      best_score = std::max(best_score, total);
    }
  }
  here = {start, read_start};
  for (const Cigar::Step step : std::exchange(cigar.steps, {})) {
    const std::int64_t kept =
        std::min(here.read_at + step.read_bases(), best.second.read_at) - std::max(here.read_at, best.first.read_at);
    const bool is_inside = here.read_at > best.first.read_at && here.read_at < best.second.read_at;
    cigar.add(step.kind, step.kind == 'D' ? (is_inside ? step.length : 0) : std::max<std::int64_t>(kept, 0));
    here.read_at += step.read_bases();
  }
  start = best.first.at;
  read_start = best.first.read_at;
  end = best.second.at;
  read_end = best.second.read_at;
}

void BaseAlignment::drop_outer_indels() {
  std::vector<Cigar::Step>& steps = cigar.steps;
  for (; steps.front().kind != 'M'; steps.erase(steps.begin())) {
    start += steps.front().reference_bases();
    read_start += steps.front().read_bases();
  }
  for (; steps.back().kind != 'M'; steps.pop_back()) {
    end -= steps.back().reference_bases();
    read_end -= steps.back().read_bases();
  }
}

void BaseAlignment::describe(std::string_view read, const Target& target, const Scores& scores) {
  score = edits = 0;
  differences.clear();
  std::int64_t matched = 0;
  const auto end_matches = [&]() -> ByteBuffer& {
    score += matched * scores.match;
    return differences << std::exchange(matched, 0);
  };
  const char* base = read.data() + read_start;
  const char* letter = target.between(start, end).data();
  for (const Cigar::Step step : cigar.steps) {
    if (step.kind != 'M') {
      score -= gap_penalty(step, scores);
      edits += step.length;
      if (step.kind == 'D') end_matches() << '^' << std::string_view(letter, step.length);
    }
    for (std::int64_t i = 0; step.kind == 'M' && i < step.length; ++i) {
      if (base[i] == letter[i] && base[i] != 'N') {
        ++matched;
        continue;
      }
      end_matches() << letter[i];
      score += score_of(base[i], letter[i], scores);
      ++edits;
    }
    base += step.read_bases();
    letter += step.reference_bases();
  }
  end_matches();
}

}  // namespace tseed::app
