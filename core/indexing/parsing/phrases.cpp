#include "core/indexing/parsing/phrases.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace tseed {
namespace {

/// The cuts that end in text[begin, end), as in Phrases::ends_.
std::vector<u64> find_cut_ends(std::string_view text, u64 begin, u64 end, u64 spacing) {
  constexpr u64 kWindow = kTriggerLength;
  const u64 threshold = ~u64{0} / spacing;
  std::vector<u64> ends;
  u64 forward = 0;
  u64 backward = 0;
  u64 bases = 0;
  for (u64 at = begin - std::min(begin, kWindow - 1); at < end; ++at) {
    const u64 base = base_of(text[at]);
    if (base == kNoBase) {
      bases = 0;
      if (at >= begin) ends.push_back(2 * (at + 1) + 1);
      continue;
    }
    forward = ((forward << 2) | base) & low_mask(2 * kWindow);
    backward = (backward >> 2) | ((3 - base) << (2 * kWindow - 2));
    // Without the 1, a run of A would hash to 0 and be cut at every base.
    if (++bases >= kWindow && (std::min(forward, backward) + 1) * kHashMultiplier <= threshold)
      ends.push_back(2 * (at + 1));
  }
  return ends;
}

}  // namespace

u64 hash_bytes(const void* data, u64 bytes) { return XXH3_64bits(data, bytes); }

Phrases::Phrases(std::string_view text, u64 spacing, const Workers& workers) : text_(text), words_(pack_text(text)) {
  constexpr u64 kScannedPiece = 1 << 18;
  std::vector<std::vector<u64>> pieces(divide_up(text.size(), kScannedPiece));
  workers.run_ranges(nullptr, text.size(), kScannedPiece, [&](u64 begin, u64 end) {
    pieces[begin / kScannedPiece] = find_cut_ends(text, begin, end, spacing);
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
