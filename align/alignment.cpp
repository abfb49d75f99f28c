#include "align/alignment.hpp"

#include <array>
#include <bit>
#include <charconv>
#include <limits>
#include <utility>

namespace tseed::align {
namespace {

/// How many bases at the start of two stretches of one length are equal.
i64 count_matches(const u8* read, const u8* reference, i64 length) {
  constexpr u64 kNoBaseBits = 0x0101010101010101 * kNoBase;
  i64 count = 0;
  for (; std::endian::native == std::endian::little && count + 8 <= length; count += 8) {
    u64 ours = 0;
    u64 theirs = 0;
    std::memcpy(&ours, read + count, sizeof ours);
    std::memcpy(&theirs, reference + count, sizeof theirs);
    if (const u64 differences = (ours ^ theirs) | (ours & kNoBaseBits); differences != 0)
      return count + std::countr_zero(differences) / 8;
  }
  while (count < length && read[count] == reference[count] && read[count] != kNoBase) ++count;
  return count;
}

/// Calls on_matches(read_at, count), on_mismatch(read_at, at) and on_gap(step, at) from left to right.
template <class Matches, class Mismatch, class Gap>
void walk(const Alignment& alignment, Codes read, const Target& target, Matches on_matches, Mismatch on_mismatch,
          Gap on_gap) {
  i64 at = alignment.start;
  i64 read_at = alignment.read_start;
  for (const Step step : alignment.cigar.steps) {
    if (step.kind != Step::kMatch) on_gap(step, at);
    for (i64 done = 0; step.kind == Step::kMatch && done < step.length; ++done) {
      const i64 count =
          count_matches(&read[read_at + done], &target.codes[at + done - target.start], step.length - done);
      if (count > 0) on_matches(read_at + done, count);
      done += count;
      if (done < step.length) on_mismatch(read_at + done, at + done);
    }
    at += step.target_bases();
    read_at += step.query_bases();
  }
}

void append_number(std::string& text, i64 number) {
  std::array<char, 20> digits;
  const char* end = std::to_chars(digits.begin(), digits.end(), static_cast<u32>(number)).ptr;
  for (const char* digit = digits.data(); digit < end; ++digit) text += *digit;
}

}  // namespace

void Alignment::set_exact(i64 first, i64 length, const dp::Scores& scores) {
  cigar.steps.clear();
  cigar.add(Step::kMatch, length);
  start = first;
  end = first + length;
  read_start = edits = events = 0;
  read_end = length;
  local_score = score = length * scores.match;
  differences.clear();
  append_number(differences, length);
}

void Alignment::substitute(i64 at, char letter, const dp::Scores& scores) {
  const i64 after = read_end - at - 1;
  edits = events = 1;
  score -= scores.match + scores.mismatch;
  local_score = std::max(score, std::max(at, after) * scores.match);
  differences.clear();
  append_number(differences, at);
  differences += letter;
  append_number(differences, after);
}

void Alignment::left_align(Codes read, const Target& target) {
  if (cigar.steps.size() < 2) return;
  std::swap(old_steps_, cigar.steps);
  cigar.steps.clear();
  i64 at = start;
  i64 read_at = read_start;
  for (Step step : old_steps_) {
    at += step.target_bases();
    read_at += step.query_bases();
    i64 moved = 0;
    while (step.kind != Step::kMatch && !cigar.steps.empty()) {
      Step& before = cigar.steps.back();
      if (before.kind == step.kind) {
        step.length += before.length;
        cigar.steps.pop_back();
        continue;
      }
      const bool repeats =
          before.kind == Step::kMatch &&
          (step.kind == Step::kDeletion ? target[at - moved - 1] == target[at - moved - 1 - step.length]
                                        : read[read_at - moved - 1] == read[read_at - moved - 1 - step.length]);
      // The first base stays, to hold the alignment's start.
      if (!repeats || (cigar.steps.size() == 1 && before.length == 1)) break;
      ++moved;
      if (--before.length == 0) cigar.steps.pop_back();
    }
    cigar.add(step.kind, step.length);
    cigar.add(Step::kMatch, moved);
  }
}

void Alignment::drop_outer_indels() {
  std::vector<Step>& steps = cigar.steps;
  for (; steps.front().kind != Step::kMatch; steps.erase(steps.begin())) {
    start += steps.front().target_bases();
    read_start += steps.front().query_bases();
  }
  for (; steps.back().kind != Step::kMatch; steps.pop_back()) {
    end -= steps.back().target_bases();
    read_end -= steps.back().query_bases();
  }
}

void Alignment::trim(Codes read, const Target& target, const dp::Scores& scores, ClipCosts clips) {
  i64 from = read_start;
  std::pair best{read_start, read_end};
  i64 running = read_start > 0 ? -clips.left : 0;
  i64 best_total = std::numeric_limits<i64>::min();
  const auto take = [&](i64 read_at, i64 count, i64 gain) {
    if (read_at > 0 && running <= -clips.left) std::tie(running, from) = std::pair{-clips.left, read_at};
    running += gain;
    const i64 total = running - (read_at + count < std::ssize(read) ? clips.right : 0);
    if (total > best_total) std::tie(best_total, best) = std::pair{total, std::pair{from, read_at + count}};
  };
  walk(
      *this, read, target, [&](i64 read_at, i64 count) { take(read_at, count, count * scores.match); },
      [&](i64 read_at, i64 at) { take(read_at, 1, scores.of(read[read_at], target[at])); },
      [&](Step gap, i64) { running -= support_for(gap, scores); });
  if (best != std::pair{read_start, read_end}) keep_only(best.first, best.second);
}

void Alignment::keep_only(i64 read_begin, i64 read_stop) {
  std::swap(old_steps_, cigar.steps);
  cigar.steps.clear();
  i64 at = start;
  i64 read_at = read_start;
  for (const Step step : old_steps_) {
    const i64 read_next = read_at + step.query_bases();
    if (step.kind == Step::kMatch && read_at <= read_begin && read_begin < read_next) start = at + read_begin - read_at;
    if (step.kind == Step::kMatch && read_at < read_stop && read_stop <= read_next) end = at + read_stop - read_at;
    const i64 kept = std::max<i64>(std::min(read_next, read_stop) - std::max(read_at, read_begin), 0);
    const bool is_inside = read_at > read_begin && read_at < read_stop;
    cigar.add(step.kind, step.kind == Step::kDeletion && is_inside ? i64{step.length} : kept);
    at += step.target_bases();
    read_at = read_next;
  }
  read_start = read_begin;
  read_end = read_stop;
}

i64 Alignment::merit(Codes read, const Target& target, const dp::Scores& scores) const {
  i64 total = 0;
  walk(
      *this, read, target, [&](i64, i64 count) { total += count * scores.match; },
      [&](i64 read_at, i64 at) { total += scores.of(read[read_at], target[at]); },
      [&](Step gap, i64) { total -= support_for(gap, scores); });
  return total;
}

void Alignment::describe(Codes read, const Target& target, const dp::Scores& scores) {
  score = edits = events = local_score = 0;
  differences.clear();
  i64 matched = 0;
  i64 lowest = 0;
  const auto lose = [&](i64 change, i64 count) {
    score += change;
    edits += count;
    ++events;
    lowest = std::min(lowest, score);
  };
  const auto on_matches = [&](i64, i64 count) {
    matched += count;
    score += count * scores.match;
    local_score = std::max(local_score, score - lowest);
  };
  const auto on_mismatch = [&](i64 read_at, i64 at) {
    append_number(differences, std::exchange(matched, 0));
    differences += target.letter(at);
    lose(scores.of(read[read_at], target[at]), 1);
  };
  const auto on_gap = [&](Step gap, i64 at) {
    lose(-cost_of(gap, scores), gap.length);
    if (gap.kind != Step::kDeletion) return;
    append_number(differences, std::exchange(matched, 0));
    differences += '^';
    for (i64 i = 0; i < gap.length; ++i) differences += target.letter(at + i);
  };
  walk(*this, read, target, on_matches, on_mismatch, on_gap);
  append_number(differences, matched);
}

void Alignment::append_operations(i64 read_length, bool tells_mismatches, std::vector<u32>& operations) const {
  enum : u32 { kSoftClip = 4, kEqual = 7, kUnequal = 8 };
  const u64 first = operations.size();
  const auto add = [&](u32 kind, i64 length) {
    if (length == 0) return;
    if (operations.size() == first || (operations.back() & 15) != kind) operations.push_back(kind);
    operations.back() += static_cast<u32>(length) << 4;
  };
  // MD tells the mismatches: it has a count of matches before each of them, and before each deletion.
  const char* next = differences.data();
  i64 matches = 0;
  const auto take_count = [&](i64 skipped) {
    next = std::from_chars(next + skipped, differences.data() + differences.size(), matches).ptr;
  };
  if (tells_mismatches) take_count(0);
  add(kSoftClip, read_start);
  for (const Step step : cigar.steps) {
    if (!tells_mismatches || step.kind != Step::kMatch) {
      add(step.kind, step.length);
      if (tells_mismatches && step.kind == Step::kDeletion) take_count(1 + step.length);
      continue;
    }
    i64 left = step.length;
    for (; left > matches; take_count(1)) {
      add(kEqual, matches);
      add(kUnequal, 1);
      left -= matches + 1;
    }
    add(kEqual, left);
    matches -= left;
  }
  add(kSoftClip, read_length - read_end);
}

}  // namespace tseed::align
