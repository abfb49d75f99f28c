#pragma once

#include "core/extend/appraiser.hpp"
#include "core/extend/reference_window.hpp"
#include "core/pairwise/chainer.hpp"
#include "core/pairwise/gap_filler.hpp"

namespace tseed {

/// Settles where a read crosses a structural variant. Each candidate has by then gone as far as it can on its own
/// diagonals, so a long indel is taken only where it beats the straighter path.
class Joiner {
 public:
  Joiner(ReferenceWindow& window, GapFiller& filler, Appraiser& appraiser)
      : window_(window), filler_(filler), appraiser_(appraiser) {}

  /// Makes one candidate of those that lie in order, where the indels between them are worth their cost.
  void join(Query& query, Candidates& found);

  /// Cuts a candidate in two where it passes through unrelated bases that have a place of their own, as an inversion's.
  void cut_around_others(Query& query, Candidates& found);

 private:
  void join_chain(Query& query, std::span<const u32> chain, Candidates& found);

  ReferenceWindow& window_;
  GapFiller& filler_;
  Appraiser& appraiser_;
  Chainer chainer_;
  /// As they were before any was joined.
  std::vector<Candidate> pieces_;
  std::vector<Edit> edits_;
};

}  // namespace tseed
