#include "core/indexing/parsing/parser.hpp"

namespace tseed {
namespace {

/// Where each cut that ends in text[begin, end) ends.
std::vector<u64> find_cut_ends(std::string_view text, u64 begin, u64 end, u64 spacing) {
  constexpr u64 kWindow = kContextLength;
  const u64 threshold = ~u64{0} / spacing;
  std::vector<u64> ends;
  u64 forward = 0;
  u64 backward = 0;
  u64 bases = 0;
  for (u64 at = begin - std::min(begin, kWindow - 1); at < end; ++at) {
    const u64 base = base_of(text[at]);
    if (base == kNoBase) {
      bases = 0;
      if (at >= begin) ends.push_back(at + 1);
      continue;
    }
    forward = ((forward << 2) | base) & low_mask(2 * kWindow);
    backward = (backward >> 2) | ((3 - base) << (2 * kWindow - 2));
    // Without the 1, a run of A would hash to 0 and be cut at every base.
    if (++bases >= kWindow && (std::min(forward, backward) + 1) * kHashMultiplier <= threshold) ends.push_back(at + 1);
  }
  return ends;
}

}  // namespace

void Parse::append(std::string_view text, u64 spacing, const Workers& workers) {
  constexpr u64 kScannedPiece = 1 << 18;
  std::vector<std::vector<u64>> pieces(divide_up(text.size(), kScannedPiece));
  workers.run_ranges(nullptr, text.size(), kScannedPiece, [&](u64 begin, u64 end) {
    pieces[begin / kScannedPiece] = find_cut_ends(text, begin, end, spacing);
  });
  std::vector<u64> ends;
  for (const auto& piece : pieces) ends.insert(ends.end(), piece.begin(), piece.end());

  const auto phrase = [&](u64 i) {
    const u64 start = ends[i] - (text[ends[i] - 1] == kSeparator ? 1 : kContextLength);
    return text.substr(start, ends[i + 1] - start);
  };
  std::vector<u64> hashes(ends.size() - 1);
  workers.run_ranges(nullptr, hashes.size(), 1 << 12, [&](u64 begin, u64 end) {
    for (u64 i = begin; i < end; ++i) hashes[i] = Dictionary::hash(phrase(i));
  });
  for (u64 i = 0; i < hashes.size(); ++i) phrases.push_back(dictionary.intern(phrase(i), hashes[i]));
}

void Parse::append_reverse_strand() {
  std::vector<PhraseId> reversed(dictionary.size());
  for (u64 id = 0; id < reversed.size(); ++id) {
    const std::string phrase = reverse_complement(dictionary[id]);
    reversed[id] = dictionary.intern(phrase, Dictionary::hash(phrase));
  }
  dictionary.seal();
  const u64 forward = phrases.size();
  phrases.reserve(2 * forward);
  for (u64 i = forward; i > 0; --i) phrases.push_back(reversed[phrases[i - 1]]);
}

}  // namespace tseed
