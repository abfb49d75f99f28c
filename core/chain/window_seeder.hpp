#pragma once

#include <vector>

#include "core/chain/hit.hpp"

namespace tseed {

/// Finds a read in a small stretch of the reference. There, far shorter seeds than the index's tell the diagonal, so
/// no matrix of the read against the stretch is filled.
class WindowSeeder {
 public:
  /// Appends a hit for each of the few diagonals on which the read has the most seeds in some offsets of `part`.
  void add_hits(const Stretch& read, PackedBases reference, const StrandPart& part, Range offsets,
                std::vector<Hit>& hits);

 private:
  static constexpr i64 kSeedBases = 9;
  static constexpr u64 kSlots = 1024;

  /// Seeds in a row on one diagonal.
  struct Run {
    Stripe stripe;
    /// Of all the runs on its diagonal.
    i64 seeds;
  };

  void find_runs(const Stretch& read, PackedBases reference, i64 shift, Range offsets);

  /// The read's seeds by hash, in lists of their starts plus 1.
  std::array<u32, kSlots> latest_{};
  std::vector<u32> earlier_;
  /// By their first seven bases, which spares most of the window a look at the lists.
  std::array<u64, 256> is_present_{};
  std::vector<Run> runs_;
};

}  // namespace tseed
