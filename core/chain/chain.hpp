#pragma once

#include "core/index/catalog.hpp"
#include "core/support/lists.hpp"

namespace tseed {

struct ChainOptions {
  Encoding encoding = Encoding::kAscii;
  /// Of a seed.
  i64 min_length = 19;
  /// A chain that scores less is dropped, unless it holds its whole read exactly.
  i64 min_score = 25;
  /// Rivals to list for a read. All that are found count towards its MAPQ.
  u64 max_rivals = 5;
  bool tunnels = true;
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

struct ChainResults {
  /// For each read: the best chain of each part by falling score, and then the rivals likewise.
  Lists<Chain> chains;
  /// For each chain, along the reference.
  Lists<Anchor> anchors;
  /// For each read, one place if it lies in sequence that the reference lacks, else none.
  Lists<Place> haplotype_places;

  void reset() {
    chains.reset();
    anchors.reset();
    haplotype_places.reset();
  }

  void append_read(const ChainResults& other, u64 read) {
    chains.append_list(other.chains[read]);
    haplotype_places.append_list(other.haplotype_places[read]);
    for (u64 chain = other.chains.starts[read]; chain < other.chains.starts[read + 1]; ++chain) {
      anchors.append_list(other.anchors[chain]);
    }
  }
};

}  // namespace tseed
