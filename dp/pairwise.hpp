#pragma once

#include <array>
#include <vector>

#include "dp/narrow_band.hpp"
#include "dp/plain_matrix.hpp"

namespace tseed::dp {

/// Dynamic programming with two-piece gap costs, by the ksw2 kernels of minimap2 (Suzuki and Kasahara, 2018; Li, 2018).
/// They hold scores in bytes, and give insertions and deletions one cost. Other scores go to the plain matrix.
/// The pieces of short reads go to NarrowBand first.
class Pairwise {
 public:
  /// The blocks that the kernels ask for. They are used again in each call.
  struct Memory {
    std::vector<std::vector<std::uint8_t>> blocks;
    std::size_t used = 0;
  };

  /// The benchmark times ksw2 alone too.
  explicit Pairwise(const Scores& scores, bool tries_narrow_band = true);

  /// The best alignment of all of both that strays at most `band` from the diagonals of its ends. Neither may be empty.
  Path global(Codes query, Codes target, int band);

  /// The best alignment that starts with both.
  Path extend(Codes query, Codes target, const ExtensionLimits& limits);

 private:
  static constexpr int kCodes = Scores::kOtherLetter + 1;

  Path run(Codes query, Codes target, const ExtensionLimits& limits, int flags);

  Scores scores_;
  bool tries_narrow_band_;
  bool fits_kernels_;
  std::array<std::int8_t, std::size_t{kCodes} * kCodes> matrix_{};
  Memory memory_;
  NarrowBand narrow_;
  PlainMatrix plain_;
};

}  // namespace tseed::dp
