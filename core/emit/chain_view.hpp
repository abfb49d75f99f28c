#pragma once

#include "core/emit/view.hpp"
#include "core/index/catalog.hpp"
#include "core/support/lists.hpp"

// These structs cross the ABI as they are, and tunnelseed.h explains them.

namespace tseed {

struct Anchor {
  u64 offset;
  u32 read_start;
  u32 length;
};

struct Chain {
  static constexpr u8 kRival = 1;
  static constexpr u8 kOffReference = 2;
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
  u32 part;
  u8 reverse;
  u8 flags;
  u8 mapq;
  u8 mapq_alone;
};

struct Odds {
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
};

/// Shows candidates as chains: the exact matches between their edits.
class ChainView final : public View {
 public:
  ChainView(const Catalog& catalog, const Model& model) : catalog_(catalog), model_(model) {}

  /// `most_rivals` are then listed for each read.
  void clear(u64 most_rivals);
  void add(const Inquiry& read) override;
  void put_in_order(std::span<const u32> turns) override;

  [[nodiscard]] const ChainResults& results() const { return results_; }

 private:
  void add_chain(const Inquiry& read, const Candidate& candidate, u32 part);
  void weigh_rivals(const Inquiry& read, u32 part, u64 number);

  const Catalog& catalog_;
  const Model& model_;
  u64 most_rivals_ = 0;
  /// As they were added, and in the order of the reads.
  ChainResults added_;
  ChainResults results_;
  std::vector<u32> chain_turns_;
  std::vector<u32> parts_;
  std::vector<u32> rivals_;
};

}  // namespace tseed
