#pragma once

#include "core/chain/comparison.hpp"
#include "core/index/catalog.hpp"

namespace tseed {

/// What some haplotypes say of a place: they spell these bases of the read, and surely belong there.
struct Vouch {
  /// Those on one side of any breakpoint. Empty if no haplotype is sure.
  Range bases;
  /// All that they spell, which may go on past a breakpoint or into sequence that the reference lacks.
  Range seed;
  /// The same for all that comes from one occurrence of the seed. Never 0.
  u32 witness = 0;
  u32 haplotypes = 0;
};

/// Where on the reference some bases of a seed lie, or the haplotype that spells them does. It need not be exact.
struct Hit {
  Stripe stripe;
  StrandPart part;
  Vouch vouch;
  /// The loci that it stands for, which are several if its seed's were sampled.
  float loci = 1;
  /// It was searched for as a rival, so it is traced however little of the read it holds.
  bool is_sought = false;
  /// A traced chain passes through it.
  bool is_absorbed = false;
};

/// An occurrence of a seed, some of whose bases have no sure place on the reference.
struct StraySeed {
  /// Its `bases` are those.
  Vouch vouch;
  TextPos position;
};

}  // namespace tseed
