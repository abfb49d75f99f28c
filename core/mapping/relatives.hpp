#pragma once

#include "core/mapping/gap_aligner.hpp"

namespace tseed {

/// Alignments are judged in windows of this many bases, of which one short interspersed repeat is a small share.
inline constexpr i64 kWindowBases = 2000;
/// A window does not reach over a longer deletion.
inline constexpr i64 kLongestWindowGap = 20000;

/// A chain runs on through a family of genes or repeats, although each member may be as close to several others as to
/// the one that it is aligned with. This takes the sureness from diverged stretches of that kind: those that fit
/// another place about as well, or whose place another stretch of the sequence fits about as well. `anchors` are all of
/// the sequence's, in its order.
void doubt_relatives(const SequencePair& pair, std::span<const Block> anchors, GapAligner& aligner,
                     std::vector<MappedBlock>& blocks);

}  // namespace tseed
