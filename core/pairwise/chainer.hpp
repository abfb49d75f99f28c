#pragma once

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
  template <class Alone, class After>
  void link(u32 count, Alone alone, After after) {
    endings_.resize(count);
    for (u32 i = 0; i < count; ++i) {
      Ending best{alone(i), kNone};
      for (u32 j = i, worse = 0; j-- > 0 && i - j <= kMostTried && worse < kMostWorse;) {
        const i64 gain = after(j, i);
        if (gain == kOutOfReach) break;
        if (gain == kNoLink) continue;
        if (endings_[j].gain + gain > best.gain) {
          best = {endings_[j].gain + gain, j};
        } else if (best.previous != kNone && j == endings_[best.previous].previous) {
          // Further back on one chain there is seldom a better link.
          worse += kMostWorse / 2;
        } else if (best.previous != kNone) {
          ++worse;
        }
      }
      endings_[i] = best;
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
  static constexpr u32 kMostTried = 96;
  static constexpr u32 kMostWorse = 12;

  struct Ending {
    i64 gain;
    u32 previous;
    bool is_taken = false;
  };

  std::vector<Ending> endings_;
  std::vector<u32> order_;
  Lists<u32> chains_;
};

}  // namespace tseed
