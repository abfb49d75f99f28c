#include "core/indexing/parsing/phrases.hpp"
#include "core/support/dispatch.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace tseed {
namespace {

/// Appends the triggers that start in some bases, which have no separator within a trigger's length past them.
TSEED_HOT_LOOP void find_triggers(PackedBases bases, Range starts, u64 spacing, std::vector<u64>& ends) {
  constexpr i64 kWindowsPerWord = kBasesPerWord - kTriggerLength;
  constexpr u64 kMask = low_mask(2 * kTriggerLength);
  const u64 threshold = ~u64{0} / spacing;
  for (i64 first = starts.begin; first < starts.end; first += kWindowsPerWord) {
    const u64 forward = bases.word_at(first);
    const u64 backward = reverse_complement_word(forward);
#pragma GCC unroll 8
    for (i64 i = 0; i < kWindowsPerWord; ++i) {
      const u64 window = std::min((forward >> (2 * i)) & kMask, (backward >> (2 * (kWindowsPerWord - i))) & kMask);
      // Without the 1, a run of A would hash to 0 and be cut at every base.
      if ((window + 1) * kHashMultiplier <= threshold && first + i < starts.end) [[unlikely]]
        ends.push_back(2 * (first + i + kTriggerLength));
    }
  }
}

/// The cuts that start in text[begin, end), as in Phrases::ends_.
std::vector<u64> find_cuts(std::string_view text, PackedBases bases, i64 begin, i64 end, u64 spacing) {
  std::vector<u64> ends;
  text = text.substr(0, end + kTriggerLength - 1);
  for (i64 at = begin; at < end;) {
    const auto separator = static_cast<i64>(std::min(text.find(kSeparator, at), text.size()));
    find_triggers(bases, {at, separator - kTriggerLength + 1}, spacing, ends);
    if (separator < end) ends.push_back(2 * (separator + 1) + 1);
    at = separator + 1;
  }
  return ends;
}

}  // namespace

u64 hash_bytes(const void* data, u64 bytes) { return XXH3_64bits(data, bytes); }

Phrases::Phrases(std::string_view text, u64 spacing, const Workers& workers)
    : text_(text), words_(pack_text(text, workers)) {
  constexpr u64 kScannedPiece = 1 << 18;
  std::vector<std::vector<u64>> pieces(divide_up(text.size(), kScannedPiece));
  workers.run_ranges(nullptr, text.size(), kScannedPiece, [&](u64 begin, u64 end) {
    pieces[begin / kScannedPiece] = find_cuts(text, bases(), begin, end, spacing);
  });
  u64 count = 0;
  for (const auto& piece : pieces) count += piece.size();
  ends_.reserve(count);
  for (auto& piece : pieces) {
    ends_.insert(ends_.end(), piece.begin(), piece.end());
    release(piece);
  }
  hashes_.resize(count - 1);
  workers.run_ranges(nullptr, hashes_.size(), 1 << 12, [&](u64 begin, u64 end) {
    for (u64 i = begin; i < end; ++i) hashes_[i] = hash_bytes(&text[(*this)[i].start], (*this)[i].length);
  });
}

}  // namespace tseed
