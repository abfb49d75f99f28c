#pragma once

#include "core/chain/chain.hpp"
#include "core/chain/mapping_quality.hpp"

namespace tseed {

/// Appends one read's ranked chains to the results, on the forward strands of the reference.
class ChainReport {
 public:
  ChainReport(const Catalog& catalog, const Candidates& candidates, i64 read_length, ChainResults& results)
      : catalog_(catalog), candidates_(candidates), read_length_(read_length), results_(results) {}

  void write(const Ranking& ranking, const Doubts& doubts, u64 max_rivals);

 private:
  Chain& add_chain(const Candidate& candidate, u32 part);
  void add_haplotype_place(std::span<const StraySeed> strays);

  const Catalog& catalog_;
  const Candidates& candidates_;
  i64 read_length_;
  ChainResults& results_;
};

}  // namespace tseed
