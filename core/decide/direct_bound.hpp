#pragma once

#include "core/decide/pairing.hpp"
#include "core/index/reference_notes.hpp"

namespace tseed {

/// How far every other locus of the pangenome must lie behind a read's one candidate, as a weight, from the
/// reference's notes alone. It has an edit in each phrase that the read spells, and may have none of the read's own.
///
/// Nothing if a search could change the candidate itself: if a haplotype may have another path there, or the read loses
/// enough to hide a long indel. With `needs_known_edits`, also if any of its edits may be known.
std::optional<float> proven_lead(const ReferenceNotes& notes, const Model& model, const Inquiry& read, bool needs_known_edits);

}  // namespace tseed
