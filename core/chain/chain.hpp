#pragma once

#include "core/index/catalog.hpp"
#include "core/support/lists.hpp"

namespace tseed {

/// Two chains that come this close, at one of their ends, are two ways to align at one place. That is under a seed's
/// length, so a tandem copy that could hold a seed of its own is another place.
inline constexpr i64 kSamePlace = 16;

/// However many rivals are asked for, no more loci of one seed are tried.
inline constexpr u64 kMostListedLoci = 10000;

/// A stretch of one strand of a reference sequence, in offsets on the forward strand.
struct Window {
  u64 start;
  u64 end;
  u32 sequence;
  u32 reverse;
};

struct ChainOptions {
  Encoding encoding = Encoding::kAscii;
  /// Of a seed.
  i64 min_length = 19;
  /// A chain that scores less is dropped, unless it holds its whole read exactly.
  i64 min_score = 25;
  /// Rivals to list for a read. All that are found count towards its MAPQ.
  u64 max_rivals = 5;
  bool tunnels = true;
  /// If not empty, a number for each read that, with its bases, chooses among equal places.
  std::span<const u64> dice = {};
};

/// An exact match to the reference. On a reverse chain `read_start` counts on the read's reverse complement.
struct Anchor {
  u64 offset;
  u32 read_start;
  u32 length;
};

struct Chain {
  /// It is a rival of the chain `part`.
  static constexpr u8 kRival = 1;
  /// Its part of the read matches better a stretch of some haplotype that has no sure place on the reference.
  static constexpr u8 kOffReference = 2;

  /// It is one of the places that the odds of its part count as unlisted.
  static constexpr u8 kUncounted = 4;

  u64 start;
  u64 end;
  u64 columns;
  u32 sequence;
  u32 read_start;
  u32 read_end;
  u32 matches;
  std::int32_t score;
  std::int32_t rival_score;
  /// Among its read's chains, the best one for this part of the read.
  u32 part;
  u8 reverse;
  u8 flags;
  u8 mapq;
  /// The MAPQ that it would have if none of its read's other chains were a rival.
  u8 mapq_alone;
};

/// The terms of a chain's MAPQ, which tunnelseed.h explains. Weights are in decibels.
struct Odds {
  static constexpr float kImpossible = -1000;

  std::int32_t evidence = 0;
  std::int32_t known_gain = 0;
  float rarity = 0;
  float per_point = 0;
  float unknown = kImpossible;
  float unlisted = kImpossible;
  float best_unlisted = kImpossible;
  float off_reference = kImpossible;
  std::int32_t off_reference_seeds = 0;
};

struct ChainResults {
  /// For each read: the best chain of each part by falling score, and then the rivals likewise.
  Lists<Chain> chains;
  /// For each chain, along the reference.
  Lists<Anchor> anchors;
  /// For each chain.
  std::vector<Odds> odds;
  /// For each read, one place if it lies in sequence that the reference lacks, else none.
  Lists<Place> haplotype_places;

  void reset() {
    chains.reset();
    anchors.reset();
    odds.clear();
    haplotype_places.reset();
  }

  void append_read(const ChainResults& other, u64 read) {
    chains.append_list(other.chains[read]);
    haplotype_places.append_list(other.haplotype_places[read]);
    for (u64 chain = other.chains.starts[read]; chain < other.chains.starts[read + 1]; ++chain) {
      anchors.append_list(other.anchors[chain]);
      odds.push_back(other.odds[chain]);
    }
  }
};

}  // namespace tseed
