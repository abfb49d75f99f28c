#pragma once

#include "core/index/reference_map.hpp"
#include "core/index/reference_notes.hpp"

namespace tseed {

/// How often the pangenome spells some bases of R's forward strand at their own locus, if the notes show that every
/// haplotype which is sure there does. `inside` is one of them, and the notes are read up to half a depth's spacing
/// from it.
inline std::optional<u64> invariant_count(const ReferenceNotes& notes, const ReferenceMap& map, Range bases,
                                          i64 inside) {
  const std::optional<i64> sample = map.depth_sample(inside);
  if (!sample || notes.has(NoteBlock::kSubstitution, bases) ||
      notes.has(NoteBlock::kDeparture, bases.hull({*sample, *sample + 1})))
    return std::nullopt;
  return map.depth(inside);
}

}  // namespace tseed
