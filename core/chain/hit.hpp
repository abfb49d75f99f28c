#pragma once

#include "core/chain/comparison.hpp"
#include "core/index/catalog.hpp"

namespace tseed {

/// Where on the reference some bases of a seed lie, or the haplotype that spells them does. It need not be exact.
struct Hit {
  Stripe stripe;
  StrandPart part;
  /// The whole seed, if its haplotype's place there is sure. Else empty.
  Range vouched;
  /// It was searched for as a rival, so it is traced however little of the read it holds.
  bool is_sought = false;
  /// A traced chain passes through it.
  bool is_absorbed = false;
};

/// A seed with an occurrence that has no sure place on the reference.
struct StraySeed {
  Range read;
  TextPos position;
};

}  // namespace tseed
