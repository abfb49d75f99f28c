#pragma once

#include "core/search/search_context.hpp"
#include "core/search/seed_window.hpp"

namespace tseed {

/// Skips windows of the query that cannot occur because one of their k-mers is not in the presence filter, as KeBaB
/// does (Brown and others, 2025). It keeps what it has learnt of 64 k-mers in a row, a bit for each. A window goes by
/// the position of its last k-mer.
///
/// A turn probes many k-mers at once. One in each window rules out all that are hopeless. Where those change between
/// absent and present, the k-mers in between then tell where a match starts or ends.
class WindowScreen {
 public:
  /// For windows of `length` bases, which is at least k.
  void reset(const KmerFilter& filter, i64 length, i64 origin) {
    kmers_per_window_ = length - filter.k() + 1;
    origin_ = origin;
    asked_ = absent_ = 0;
  }

  /// Moves the window on until it holds no k-mer that is known to be absent, and returns whether it moved.
  bool skip_hopeless(SeedWindow& seeds) const {
    const i64 window = seeds.end() - k_of(seeds);
    const i64 later = first_possible(window);
    if (later > window) seeds.start = later + 1 - kmers_per_window_;
    return later > window;
  }

  /// Returns false if the window needs no more probes. Else it prefetches them, with any others up to the k-mer `reach`
  /// that may be needed next.
  bool ask(SearchContext& context, const SeedWindow& seeds, i64 reach) {
    const i64 window = seeds.end() - k_of(seeds);
    // Those that lie in the last seed are present.
    const i64 unknown = std::max(seeds.start, seeds.last_end - k_of(seeds) + 1);
    const i64 first = std::max(unknown, window + 1 - std::min(kmers_per_window_, kMostConfirmed));
    const i64 passed = first - origin_;
    const u64 asked = passed < kKept ? asked_ >> passed : 0;
    const u64 last_bit = u64{1} << (window - first);
    const u64 needed = (2 * last_bit - 1) & ~asked;
    if (needed == 0) return false;
    origin_ = first;
    asked_ = asked;
    absent_ = passed < kKept ? absent_ >> passed : 0;

    chosen_ = (needed & last_bit) != 0 ? last_bit : needed;
    if (kmers_per_window_ <= kMostConfirmed) chosen_ |= edges() & ~asked_;
    const i64 last = std::min(reach - origin_, kKept - 1);
    const i64 frontier = std::bit_width(asked_ | chosen_) - 1;
    if (frontier < last) {
      chosen_ |= (kCombs[std::min(kmers_per_window_, kKept)] << frontier) & low_mask(last) & ~asked_;
      chosen_ |= u64{reach - origin_ == last} << last;
    }
    context.index.presence.prefetch_each({context.query, context.query_length, origin_, chosen_}, context.fetch);
    context.counters.filter_probes += std::popcount(chosen_);
    return true;
  }

  void take_answers(const SearchContext& context) {
    absent_ |= chosen_ & ~context.index.presence.test_each({context.query, context.query_length, origin_, chosen_});
    asked_ |= chosen_;
  }

 private:
  static constexpr i64 kKept = 64;
  /// Of a window's k-mers.
  static constexpr i64 kMostConfirmed = 8;
  /// Every n-th bit.
  static constexpr auto kCombs = [] {
    std::array<u64, kKept + 1> combs{};
    for (i64 n = 1; n <= kKept; ++n) {
      for (i64 bit = 0; bit < kKept; bit += n) combs[n] |= u64{1} << bit;
    }
    return combs;
  }();

  [[nodiscard]] i64 k_of(const SeedWindow& seeds) const { return seeds.min_length + 1 - kmers_per_window_; }

  /// The first window from `window` on that holds no k-mer known to be absent.
  [[nodiscard]] i64 first_possible(i64 window) const {
    if (absent_ == 0) return window;
    const i64 past_all = origin_ + std::bit_width(absent_) - 1 + kmers_per_window_;
    const i64 offset = window - origin_;
    const u64 possible = offset < kKept ? ~spread_up(absent_) >> offset : 0;
    return possible != 0 ? window + std::countr_zero(possible) : std::max(window, past_all);
  }

  /// From k-mers to the windows that hold them, and back.
  [[nodiscard]] u64 spread_up(u64 bits) const {
    for (i64 done = 1, all = std::min(kmers_per_window_, kKept); done < all; done *= 2)
      bits |= bits << std::min(done, all - done);
    return bits;
  }
  [[nodiscard]] u64 spread_down(u64 bits) const {
    for (i64 done = 1, all = std::min(kmers_per_window_, kKept); done < all; done *= 2)
      bits |= bits >> std::min(done, all - done);
    return bits;
  }

  /// The k-mers that share a window with a present one, and another with an absent one.
  [[nodiscard]] u64 edges() const {
    const u64 present = asked_ & ~absent_;
    return (spread_up(present) & spread_down(absent_)) | (spread_down(present) & spread_up(absent_));
  }

  i64 kmers_per_window_ = 0;
  /// The k-mer of the lowest bits.
  i64 origin_ = 0;
  u64 asked_ = 0;
  u64 absent_ = 0;
  /// Those whose answers are on their way.
  u64 chosen_ = 0;
};

}  // namespace tseed
