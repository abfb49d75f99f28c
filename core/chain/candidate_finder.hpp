#pragma once

#include "core/chain/chain_scorer.hpp"
#include "core/chain/linker.hpp"
#include "core/chain/reference_window.hpp"
#include "core/chain/tracer.hpp"

namespace tseed {

/// From one read's hits to its scored chains: links them, traces each group against the reference, and scores it.
class CandidateFinder {
 public:
  explicit CandidateFinder(const Catalog& catalog) : window_(catalog) {}

  /// Replaces the candidates. If the work for the read runs out, it returns the score of the best group of hits that
  /// was not traced, and otherwise 0.
  i64 find(const Stretch& read, std::span<Hit> hits, i64 min_score, u64 most_loci, Candidates& found);

  /// Whether a hit is sure to give no chain that scores near `best_score`.
  [[nodiscard]] bool trails(const Stretch& read, const Hit& hit, Range vouched, i64 best_score) const;

 private:
  [[nodiscard]] bool is_worth_tracing(const Stretch& read, std::span<const Hit> hits, const Linker::Group& group) const;
  /// Returns the work done, in bases.
  i64 trace(const Stretch& read, std::span<Hit> hits, const Hit& first, i64 min_score, Candidates& found);
  void absorb_hit(Hit& hit, u64 first);
  i64 absorb(std::span<Hit> hits, u32 strand);

  Linker linker_;
  ReferenceWindow window_;
  ChainScorer scorer_;
  std::vector<Guide> guides_;
  std::vector<Stripe> matches_;
  Support support_;
  /// For each cell of the read, the best score of a chain that meets it.
  std::vector<i64> best_over_;
};

}  // namespace tseed
