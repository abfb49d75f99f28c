#pragma once

#include "core/decide/pairing.hpp"
#include "core/index/reference_notes.hpp"

// How far other places must lie behind a candidate, as a weight, from the reference's notes alone. Each has an edit in
// every phrase or tile that the read spells, and may have none of the read's own.

namespace tseed {

class DirectBound {
 public:
  DirectBound(const ReferenceNotes& notes, const Model& model) : notes_(notes), model_(model) {}

  /// Of every other locus of the pangenome, behind a read's one candidate. It stops counting at `enough`.
  ///
  /// Nothing if a search could change the candidate itself: if a haplotype may have another path there, or the read
  /// loses enough to hide a long indel. With `needs_known_edits`, also if any of its edits may be known.
  [[nodiscard]] std::optional<float> lead_over_all(const Inquiry& read, float enough, bool needs_known_edits) const;

  /// Whether every other place within some offsets of the reference is further behind than that.
  [[nodiscard]] bool leads_within(const Inquiry& read, const Candidate& candidate, Range offsets, float enough) const;

 private:
  [[nodiscard]] bool may_change(const Inquiry& read, bool needs_known_edits) const;

  const ReferenceNotes& notes_;
  const Model& model_;
};

}  // namespace tseed
