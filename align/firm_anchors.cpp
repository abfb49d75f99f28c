#include "align/firm_anchors.hpp"

namespace tseed::align {
namespace {

/// A shorter anchor beside an indel may be chance.
constexpr i64 kFirmLength = 12;

/// Errors of sequencing are seldom this long.
constexpr i64 kLongIndel = 8;
/// Two long indels are aligned together if they lie within so many times the shorter's length.
constexpr i64 kReachPerBase = 16;
/// That is given up where the matrix would have more cells than this.
constexpr i64 kMostJoinedCells = i64{1} << 23;

/// Drops the anchors between long indels that could be one.
void join_long_indels(std::vector<tseed_anchor>& anchors) {
  u64 kept = 1;
  // The kept anchor before the latest long indel, that indel's length, and where it ends.
  u64 before = 0;
  i64 last_shift = 0;
  i64 last_end = 0;
  for (u64 i = 1; i < anchors.size(); ++i) {
    const tseed_anchor anchor = anchors[i];
    const tseed_anchor previous = anchors[kept - 1];
    if (const i64 shift = shift_between(previous, anchor); shift >= kLongIndel) {
      const i64 cells =
          (anchor.read_start - read_end_of(anchors[before])) * (start_of(anchor) - end_of(anchors[before]));
      const bool joins =
          end_of(previous) - last_end < kReachPerBase * std::min(shift, last_shift) && cells <= kMostJoinedCells;
      if (joins) kept = before + 1;
      before = kept - 1;
      last_shift = joins ? std::max(shift, last_shift) : shift;
      last_end = start_of(anchor);
    }
    anchors[kept++] = anchor;
  }
  anchors.resize(kept);
}

}  // namespace

void keep_firm_anchors(Anchors anchors, std::vector<tseed_anchor>& firm) {
  firm.clear();
  for (u64 i = 0; i < anchors.size(); ++i) {
    if (i > 0 && i + 1 < anchors.size()) {
      const auto [less, more] =
          std::minmax({shift_between(anchors[i - 1], anchors[i]), shift_between(anchors[i], anchors[i + 1])});
      if (more > 0 && anchors[i].length < kFirmLength + 2 * std::min(less, kLongIndel)) continue;
    }
    firm.push_back(anchors[i]);
  }
  if (firm.size() > 2) join_long_indels(firm);
}

}  // namespace tseed::align
