#include "adapters/bwa/gap_filler.hpp"

#include <bwa/ksw.h>

#include "adapters/sequences/letter_kernels.hpp"

namespace tseed::app {

GapFiller::GapFiller(const AlignOptions& options, bool takes_shortcuts)
    : scores_(options.scores),
      band_(options.band),
      drop_off_(options.drop_off),
      takes_shortcuts_(takes_shortcuts),
      cheapest_gap_(std::min(gap_penalty({'D', 1}, scores_), gap_penalty({'I', 1}, scores_))) {
  for (int i = 0; i < kCodes * kCodes; ++i)
    matrix_[i] = static_cast<std::int8_t>(score_of("ACGTN"[i / kCodes], "ACGTN"[i % kCodes], scores_));
}

void GapFiller::encode(std::string_view read, std::string_view letters, bool is_backward) {
  for (const auto& [text, codes] : {std::pair{read, &read_codes_}, std::pair{letters, &reference_codes_}}) {
    codes->resize(text.size());
    std::transform(text.begin(), text.end(), codes->begin(), code_of);
    if (is_backward) std::reverse(codes->begin(), codes->end());
  }
}

std::int64_t GapFiller::loss_without_gaps(std::string_view read, std::string_view letters) const {
  std::int64_t loss = 0;
  for (std::size_t i = 0; i < read.size(); ++i) loss += scores_.match - score_of(read[i], letters[i], scores_);
  return loss;
}

/// The lengths differ, so one gap is needed. If the best place for it loses less than opening another would, it is
/// done.
bool GapFiller::fill_with_one_gap(std::string_view read, std::string_view letters, Cigar& cigar) const {
  const auto shorter = static_cast<std::int64_t>(std::min(read.size(), letters.size()));
  const std::string_view read_end = read.substr(read.size() - shorter);
  const std::string_view letters_end = letters.substr(letters.size() - shorter);
  std::int64_t loss = loss_without_gaps(read_end, letters_end);
  std::pair<std::int64_t, std::int64_t> best{loss, 0};
  for (std::int64_t i = 0; i < shorter; ++i) {
    loss += score_of(read_end[i], letters_end[i], scores_) - score_of(read[i], letters[i], scores_);
    best = std::min(best, {loss, i + 1});
  }
  if (best.first > std::min(scores_.deletion_open, scores_.insertion_open)) return false;
  cigar.add('M', best.second);
  cigar.add('I', std::ssize(read) - shorter);
  cigar.add('D', std::ssize(letters) - shorter);
  cigar.add('M', shorter - best.second);
  return true;
}

void GapFiller::fill(std::string_view read, std::string_view letters, Cigar& cigar) {
  const std::int64_t difference = std::abs(std::ssize(read) - std::ssize(letters));
  if (takes_shortcuts_ && difference == 0 &&
      loss_without_gaps(read, letters) <=
          gap_penalty({'D', 1}, scores_) + gap_penalty({'I', 1}, scores_) + scores_.match) {
    return cigar.add('M', std::ssize(read));
  }
  if (takes_shortcuts_ && difference > 0 && fill_with_one_gap(read, letters, cigar)) return;
  // Time and memory stay bounded for the rare gap that is long on both sides.
  constexpr std::int64_t kMostCells = std::int64_t{1} << 25;
  const std::int64_t band =
      difference + std::min<std::int64_t>(band_, std::min(std::ssize(read), std::ssize(letters)) / 2 + 1);
  if (read.empty() || letters.empty() || std::min(std::ssize(read), 2 * band + 1) * std::ssize(letters) > kMostCells) {
    cigar.add('I', std::ssize(read));
    return cigar.add('D', std::ssize(letters));
  }
  encode(read, letters, false);
  int count = 0;
  std::uint32_t* steps = nullptr;
  ksw_global2(static_cast<int>(read.size()), read_codes_.data(), static_cast<int>(letters.size()),
              reference_codes_.data(), kCodes, matrix_.data(), scores_.deletion_open, scores_.deletion_extend,
              scores_.insertion_open, scores_.insertion_extend, static_cast<int>(band), &count, &steps);
  const Owned<std::uint32_t, std::free> owned(steps);
  for (const std::uint32_t step : std::span(steps, count)) cigar.add("MID"[step & 15], step >> 4);
}

GapFiller::Reach GapFiller::extend(std::string_view read, std::string_view letters, bool is_leftward,
                                   int clip_penalty) {
  if (read.empty() || letters.empty()) return {0, 0};
  if (takes_shortcuts_ && read.size() <= letters.size()) {
    const std::string_view beside = letters.substr(is_leftward ? letters.size() - read.size() : 0, read.size());
    const std::int64_t loss = loss_without_gaps(read, beside);
    // No gap can make up for so little, and no clip either.
    if (loss <= cheapest_gap_ && loss - scores_.match < clip_penalty) return {std::ssize(read), std::ssize(read)};
  }
  encode(read, letters, is_leftward);
  // ksw gives up where the score falls to 0. What the anchors have earned would keep it going through unrelated bases.
  const int credit = std::min(drop_off_ + 1, 30 * scores_.match) + clip_penalty;
  int read_bases = 0;
  int reference_bases = 0;
  int reference_bases_to_end = 0;
  int score_to_end = 0;
  int widest = 0;
  const int best =
      ksw_extend2(static_cast<int>(read.size()), read_codes_.data(), static_cast<int>(letters.size()),
                  reference_codes_.data(), kCodes, matrix_.data(), scores_.deletion_open, scores_.deletion_extend,
                  scores_.insertion_open, scores_.insertion_extend, band_, clip_penalty, drop_off_, credit, &read_bases,
                  &reference_bases, &reference_bases_to_end, &score_to_end, &widest);
  if (score_to_end > 0 && score_to_end > best - clip_penalty) return {std::ssize(read), reference_bases_to_end};
  return {read_bases, reference_bases};
}

}  // namespace tseed::app
