#pragma once

#include "core/aligner/molecule.hpp"
#include "core/decide/direct_bound.hpp"
#include "core/extend/extender.hpp"

namespace tseed {

/// In a window, chance seldom gives a match of this length that leads anywhere.
inline constexpr i64 kShortestMatchInWindow = 9;

/// Finds all the places of one mate that make a proper pair with a candidate of the other.
class MateSeeker {
 public:
  MateSeeker(const Setting& setting, const DirectBound& bound, Extender& extender)
      : setting_(setting), bound_(bound), extender_(extender) {}

  /// Returns whether the other mate's candidates may have changed.
  bool seek(Molecule& molecule, u32 known_side, u32 candidate);

 private:
  const Setting& setting_;
  const DirectBound& bound_;
  Extender& extender_;
};

}  // namespace tseed
