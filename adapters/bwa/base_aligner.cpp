#include "adapters/bwa/base_aligner.hpp"

namespace tseed::app {
namespace {

std::int64_t diagonal_of(const tseed_anchor& anchor) {
  return static_cast<std::int64_t>(anchor.offset) - anchor.read_start;
}

/// A short anchor beside an indel may be chance, and would force the indel to a worse place.
bool is_firm(std::span<const tseed_anchor> anchors, std::size_t i) {
  constexpr std::uint32_t kFirmLength = 12;
  return i == 0 || i + 1 == anchors.size() || anchors[i].length >= kFirmLength ||
         (diagonal_of(anchors[i - 1]) == diagonal_of(anchors[i]) &&
          diagonal_of(anchors[i + 1]) == diagonal_of(anchors[i]));
}

}  // namespace

Target BaseAligner::fetch(std::uint32_t sequence, std::int64_t begin, std::int64_t end) {
  const auto length = static_cast<std::int64_t>(reference_[sequence].length);
  begin = std::clamp<std::int64_t>(begin, 0, length);
  const std::size_t count = std::clamp(end, begin, length) - begin;
  char* letters = letters_.room_for(count);
  check(tseed_index_extract(index_, sequence, begin, count, TSEED_ASCII, letters));
  return {{letters, count}, begin};
}

void BaseAligner::align(Mate& mate, const Place& place, BaseAlignment& alignment) {
  const std::span<const tseed_anchor> anchors = place.anchors();
  const std::int64_t length = std::ssize(mate.bases);
  const auto first = static_cast<std::int64_t>(anchors.front().offset);
  const auto last = static_cast<std::int64_t>(anchors.back().offset + anchors.back().length);
  const std::int64_t before = anchors.front().read_start;
  const std::int64_t after = length - anchors.back().read_start - anchors.back().length;
  Cigar& cigar = alignment.cigar;
  cigar.steps.clear();
  if (anchors.front().length == length) {
    cigar.add('M', length);
    std::tie(alignment.start, alignment.end, alignment.read_start, alignment.read_end) =
        std::tuple{first, last, 0, length};
    alignment.score = length * scores_.match;
    alignment.edits = 0;
    alignment.differences.clear();
    alignment.differences << length;
    return;
  }

  // Chains reach as far as they match, so the far end of a long clip is of no use.
  constexpr std::int64_t kLongestExtension = 2000;
  const std::string_view read = mate.strand(place.reverse != 0);
  const std::string_view head =
      read.substr(before - std::min(before, kLongestExtension), std::min(before, kLongestExtension));
  const std::string_view tail = read.substr(length - after, kLongestExtension);
  const Target target =
      fetch(place.sequence, first - filler_.farthest(std::ssize(head)), last + filler_.farthest(std::ssize(tail)));
  const int left_clip = place.reverse != 0 ? scores_.clip_end : scores_.clip_start;
  const int right_clip = place.reverse != 0 ? scores_.clip_start : scores_.clip_end;
  const GapFiller::Reach left = filler_.extend(head, target.between(target.start, first), true, left_clip);
  const GapFiller::Reach right = filler_.extend(tail, target.between(last, target.end()), false, right_clip);
  alignment.start = first - left.reference_bases;
  alignment.read_start = before - left.read_bases;
  alignment.end = last + right.reference_bases;
  alignment.read_end = length - after + right.read_bases;

  std::int64_t at = alignment.start;
  std::int64_t read_at = alignment.read_start;
  const auto fill_to = [&](std::int64_t read_end, std::int64_t end) {
    filler_.fill(read.substr(read_at, read_end - read_at), target.between(at, end), cigar);
  };
  for (std::size_t i = 0; i < anchors.size(); ++i) {
    if (!is_firm(anchors, i)) continue;
    fill_to(anchors[i].read_start, static_cast<std::int64_t>(anchors[i].offset));
    cigar.add('M', anchors[i].length);
    at = static_cast<std::int64_t>(anchors[i].offset + anchors[i].length);
    read_at = anchors[i].read_start + anchors[i].length;
  }
  fill_to(alignment.read_end, alignment.end);

  alignment.left_align(read, target);
  alignment.drop_outer_indels();
  // A chain's ends suit the default scores, and known variants. Other scores may clip more.
  if (scores_ != Scores()) alignment.trim(read, target, scores_, left_clip, right_clip);
  alignment.describe(read, target, scores_);
}

}  // namespace tseed::app
