#pragma once

#include <functional>
#include <limits>
#include <numeric>
#include <span>

#include "core/support/lists.hpp"

namespace tseed {

/// Collinear chaining by dynamic programming, as in minimap2 (Li, 2018), of any items and by any scores.
class Chainer {
 public:
  /// What a link gains if it is not allowed, and if no earlier item can be linked either.
  static constexpr i64 kNoLink = std::numeric_limits<i64>::min() / 2;
  static constexpr i64 kOutOfReach = kNoLink - 1;

  /// Finds the best chain that ends with each of `count` items. alone(i) is what one gains as a chain's first, and
  /// after(j, i) what it gains after an earlier one.
  ///
  /// The items are in the order of one sequence. Where many lie between the two sides of an indel in that order,
  /// `other_order` finds the link: it has their numbers in the order of the other sequence.
  template <class Alone, class After>
  void link(u32 count, Alone alone, After after, std::span<const u32> other_order = {}) {
    endings_.resize(count);
    order_.resize(other_order.size());
    for (u32 rank = 0; rank < other_order.size(); ++rank) order_[other_order[rank]] = rank;
    for (u32 i = 0; i < count; ++i) {
      endings_[i] = {alone(i), kNone};
      try_links(i, i, after, std::identity());
      if (!other_order.empty()) try_links(i, order_[i], after, [&](u32 rank) { return other_order[rank]; });
    }
  }

  [[nodiscard]] i64 gain_to(u32 item) const { return endings_[item].gain; }
  /// Calls visit(item) for those of the best chain that ends with one, from the last to the first.
  template <class Visit>
  void trace_back(u32 item, Visit visit) const {
    for (; item != kNone; item = endings_[item].previous) visit(item);
  }

  /// Puts each item in one chain, from the best end down. Each chain's items ascend. Valid until the next link().
  const Lists<u32>& take_chains() {
    order_.resize(endings_.size());
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::sort(order_, {}, [&](u32 item) { return std::pair{-endings_[item].gain, item}; });
    chains_.reset();
    for (u32 item : order_) {
      if (endings_[item].is_taken) continue;
      for (; item != kNone && !endings_[item].is_taken; item = endings_[item].previous) {
        endings_[item].is_taken = true;
        chains_.items.push_back(item);
      }
      std::reverse(chains_.items.begin() + static_cast<i64>(chains_.starts.back()), chains_.items.end());
      chains_.end_list();
    }
    return chains_;
  }

 private:
  static constexpr u32 kNone = ~u32{0};
  /// These bound the time for each item in a satellite.
  static constexpr u32 kMostTried = 64;
  static constexpr u32 kMostWorse = 3;

  struct Ending {
    i64 gain;
    u32 previous;
    bool is_taken = false;
  };

  template <class After, class ItemAt>
  void try_links(u32 item, u32 own_rank, After after, ItemAt item_at) {
    Ending best = endings_[item];
    // Further back on the best chain so far, there is seldom a better link.
    u32 behind = kNone;
    for (u32 back = 1, worse = 0; back <= std::min(own_rank, kMostTried) && worse < kMostWorse; ++back) {
      const u32 earlier = item_at(own_rank - back);
      const i64 gain = earlier < item ? after(earlier, item) : kNoLink;
      if (gain == kOutOfReach) break;
      if (gain == kNoLink) continue;
      if (endings_[earlier].gain + gain > best.gain) {
        best = {endings_[earlier].gain + gain, earlier};
      } else if (earlier == behind) {
        ++worse;
      }
      if (earlier == best.previous || earlier == behind) behind = endings_[earlier].previous;
    }
    endings_[item] = best;
  }

  std::vector<Ending> endings_;
  std::vector<u32> order_;
  Lists<u32> chains_;
};

}  // namespace tseed
