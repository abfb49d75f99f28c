#pragma once

#include "core/chain/mapping_quality.hpp"
#include "core/index/index.hpp"

namespace tseed {

/// Appends a read's ranked chains to the results, on the forward strands of the reference.
class ChainReport {
 public:
  ChainReport(const Index& index, const Candidates& candidates, const Ranking& ranking)
      : index_(index), candidates_(candidates), ranking_(ranking) {}

  void write(i64 read_length, const Doubts& doubts, u64 max_rivals, ChainResults& results);

 private:
  void choose_rivals(u64 max_rivals);
  void add_part(u32 number, const Doubts& doubts, ChainResults& results) const;
  Chain& add_chain(const Candidate& candidate, u32 part, const Odds& odds, ChainResults& results) const;
  [[nodiscard]] Place haplotype_place(std::span<const StraySeed> strays) const;

  const Index& index_;
  const Candidates& candidates_;
  const Ranking& ranking_;
  i64 read_length_ = 0;
  /// Those to list, and for each of the read's chains whether it is one.
  std::vector<Ranking::Rival> listed_;
  std::vector<u8> is_listed_;
};

}  // namespace tseed
