#pragma once

#include <vector>

#include "core/index/text.hpp"
#include "core/pairwise/comparison.hpp"
#include "core/search/match.hpp"

namespace tseed {

/// A match with more loci than this is a common repeat, and only a sample of them is tried.
inline constexpr u64 kUsualMostLoci = 32;

/// The same bases on the other strand of a read.
inline Range turned(Range bases, i64 length) { return {length - bases.end, length - bases.begin}; }

/// Where on the forward strand of the reference some bases of a read may lie. It need not be exact.
struct Hit {
  static constexpr u32 kNoVoucher = ~u32{0};

  /// On the read's own strand, and in the offsets of the reference's sequence.
  Stripe stripe;
  /// Added to an offset, gives its position in R.
  i64 shift = 0;
  /// Twice the sequence, plus 1 if the read's reverse complement is what lies there.
  u32 strand = 0;
  u32 voucher = kNoVoucher;
  /// Of its seed, and of those, how many it stands for in a sample.
  float loci = 1;
  float stands_for = 1;
  /// It was searched for as a rival, so it is followed however little of the read it holds.
  bool is_sought = false;
  bool is_chained = false;
  /// A candidate passes through it.
  bool is_absorbed = false;

  [[nodiscard]] bool is_reverse() const { return strand % 2 != 0; }
  [[nodiscard]] i64 position() const { return stripe.reference().begin + shift; }
};

/// Haplotypes that spell a seed at one locus, and surely belong there. Across their indels it has several hits.
struct Voucher {
  /// On the read as it was given.
  Range seed;
  u32 haplotypes = 0;
};

/// An occurrence of a seed, some of whose bases have no sure place on the reference.
struct Stray {
  Range seed;
  Range unplaced;
  u32 voucher = 0;
  u32 haplotypes = 0;
  TextPos position;
};

/// A stretch of the read whose loci all have hits. Any other place differs from the read there.
struct Listed : Range {
  /// It also occurs where a haplotype has no sure place.
  bool has_strays;
};

/// What the searches have found out about one read.
struct Clues {
  std::vector<Hit> hits;
  std::vector<Voucher> vouchers;
  std::vector<Stray> strays;
  /// In the order of their ends.
  std::vector<Listed> listed;
  /// Of its guess, even if that led nowhere: what to add to a position in the batch's query, to give that in R.
  i64 diagonal = kNoDiagonal;
  bool is_seeded = false;

  void clear() {
    hits.clear();
    vouchers.clear();
    strays.clear();
    listed.clear();
    diagonal = kNoDiagonal;
    is_seeded = false;
  }

  /// There must be one.
  [[nodiscard]] const Stray& longest_stray() const {
    return *std::ranges::max_element(strays, {}, [](const Stray& one) { return one.unplaced.length(); });
  }
  /// Whether most of some bases have no sure place in some occurrence of a seed.
  [[nodiscard]] bool is_mostly_stray(Range bases) const {
    i64 count = 0;
    for (i64 done = bases.begin; const Stray& stray : strays) {
      count += std::max<i64>(stray.unplaced.overlap({done, bases.end}), 0);
      done = std::max(done, stray.unplaced.end);
    }
    return 2 * count > bases.length();
  }

  void add_listed(Range bases, bool has_strays = false) {
    listed.insert(std::ranges::upper_bound(listed, bases.end, {}, &Range::end), {bases, has_strays});
  }
  /// How many of them lie in some bases without overlapping, up to `enough`. With `lacks_strays`, only those count.
  [[nodiscard]] i64 listed_within(Range bases, i64 enough, bool lacks_strays = false) const {
    i64 count = 0;
    for (auto next = std::ranges::upper_bound(listed, bases.begin, {}, &Range::end);
         next != listed.end() && next->end <= bases.end && count < enough; ++next) {
      if (next->begin < bases.begin || (lacks_strays && next->has_strays)) continue;
      bases.begin = next->end;
      ++count;
    }
    return count;
  }
};

}  // namespace tseed
