#pragma once

#include "core/decide/model.hpp"
#include "core/index/index.hpp"

// How far other places must lie behind a candidate, as a weight, without any search. Each has an edit in every phrase
// or tile that the read spells, and in every k-mer of the read that no genome has. It may have none of the read's own.

namespace tseed {

class DirectBound {
 public:
  DirectBound(const Index& index, const Model& model) : notes_(index.notes), presence_(index.presence), model_(model) {}

  /// A read that loses more may hide an indel which is too long for an extension to find.
  static i64 most_loss(const Query& query) { return query.costs().deletion(query.profile->extension_band()); }

  /// Of every other locus of the pangenome, behind a read's one candidate. It stops counting past `enough`.
  ///
  /// kImpossible if a search could change the candidate itself: if a haplotype may have another path there, or the read
  /// loses too much. With `needs_known_edits`, also if any of its edits may be known.
  [[nodiscard]] float lead_over_all(const Inquiry& read, float enough, bool needs_known_edits) const;

  /// Whether every other place within some offsets of the reference is further behind than that. Never if the
  /// candidate has a poor end, since a search there may mend it.
  [[nodiscard]] bool leads_within(const Inquiry& read, const Candidate& candidate, Range offsets, float enough) const;

 private:
  [[nodiscard]] bool may_change(const Inquiry& read, bool needs_known_edits) const;
  [[nodiscard]] bool may_take_another_path(const Inquiry& read, bool needs_known_edits) const;
  [[nodiscard]] i64 least_loss_elsewhere(const Inquiry& read, i64 enough, bool asks_filter) const;

  const ReferenceNotes& notes_;
  const KmerFilter& presence_;
  const Model& model_;
};

}  // namespace tseed
