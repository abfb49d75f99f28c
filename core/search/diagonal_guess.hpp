#pragma once

#include <utility>

#include "core/search/search_context.hpp"

namespace tseed {

/// A search's guess at where the query lies in R. It comes from the last tunnel or from a minimizer, and whoever uses
/// it compares the bases, so a wrong guess costs only time.
class DiagonalGuess {
 public:
  /// Until a minimizer is unique, windows this far apart are tried.
  static constexpr i64 kWindowSpacing = 30;

  enum class Answer {
    kUnique,
    /// The minimizer has several places, so the bases around it were asked for. Take that answer in the next turn.
    kAskedAgain,
    /// The guess is the old one, or one of several places.
    kUnsure,
  };

  void reset(i64 diagonal) {
    diagonal_ = diagonal;
    is_doubted_ = false;
  }

  /// What to add to a position in the query, or kNoDiagonal.
  [[nodiscard]] i64 diagonal() const { return diagonal_; }
  [[nodiscard]] bool exists() const { return diagonal_ != kNoDiagonal; }

  /// In a repeat the query keeps near the diagonal of any copy. So one that has led nowhere is doubted, and a minimizer
  /// gets its say before the diagonal is tried again.
  void doubt() { is_doubted_ = true; }
  bool take_doubt() { return std::exchange(is_doubted_, false); }

  /// Whether the bases before `end` lie in R on the diagonal or, after a short indel, near it. The diagonal then moves.
  bool fits_near(const SearchContext& context, i64 end) {
    constexpr i64 kCompared = 12;
    constexpr i64 kMostShift = (kBasesPerWord - kCompared) / 2;
    if (!exists()) return false;
    const i64 first = end + diagonal_ - kCompared - kMostShift;
    if (first < context.index.tunnels.depth() || first + kBasesPerWord >= context.index.catalog.reference_length())
      return false;
    const u64 wanted = context.query.kmer_at(end - kCompared, kCompared);
    const u64 near = context.index.catalog.reference().word_at(first);
    if (((near >> (2 * kMostShift)) & low_mask(2 * kCompared)) == wanted) return true;
    // Each base rules out the shifts at which it differs, all at once.
    u64 differs = 0;
#pragma GCC unroll 12
    for (i64 i = 0; i < kCompared; ++i) differs |= (near >> (2 * i)) ^ (((wanted >> (2 * i)) & 3) * kLowBitOfEachBase);
    const u64 shifts = ~(differs | (differs >> 1)) & kLowBitOfEachBase & low_mask(2 * (2 * kMostShift + 1));
    if (shifts == 0) return false;
    const i64 up = std::countr_zero(shifts >> (2 * kMostShift)) / 2;
    const i64 down = std::countl_zero(shifts << (62 - 2 * kMostShift)) / 2;
    diagonal_ += up <= down ? up : -down;
    return true;
  }

  /// Prefetches a minimizer from the end of some bases, which must hold a window. One from further off would tell
  /// little of the diagonal there.
  void ask(SearchContext& context, Range bases) {
    const MinimizerTable& table = context.index.minimizers;
    bases.begin = std::max(bases.begin, bases.end - table.window() - kWindowSpacing);
    minimizer_ = table.last_stored(context.query, bases);
    is_widened_ = false;
    table.prefetch_slots(minimizer_, context.fetch);
  }

  /// Takes only a diagonal that puts the query's position `at` inside R.
  Answer take_answer(SearchContext& context, i64 at) {
    const Index& index = context.index;
    const std::optional<MinimizerHit> hit = index.minimizers.find(minimizer_);
    if (!hit || at + hit->diagonal < index.tunnels.depth() || at + hit->diagonal >= index.catalog.reference_length())
      return Answer::kUnsure;
    if (!hit->repeated || is_widened_ || !exists()) diagonal_ = hit->diagonal;
    if (!hit->repeated) return Answer::kUnique;
    if (std::exchange(is_widened_, true)) return Answer::kUnsure;
    minimizer_ = index.minimizers.widened(context.query, minimizer_);
    index.minimizers.prefetch_slots(minimizer_, context.fetch);
    return Answer::kAskedAgain;
  }

 private:
  i64 diagonal_ = kNoDiagonal;
  Minimizer minimizer_{};
  bool is_widened_ = false;
  bool is_doubted_ = false;
};

}  // namespace tseed
