#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "core/panel/panel.hpp"
#include "core/query/workspace.hpp"

namespace tseed {

struct ReadTotals {
  u64 reads = 0;
  u64 bases = 0;
  /// Of the reads that have a k-mer of the pangenome; and those k-mers.
  u64 matched_reads = 0;
  u64 matched_bases = 0;
  u64 matched_kmers = 0;
};

/// Counts the markers in a sample's reads. Every k-mer that the pangenome has lies in an SMEM, and any one occurrence
/// of that shows which markers it holds. So no k-mer of a read is looked up.
class MarkerCounter {
 public:
  MarkerCounter(const Index& index, const Panel& panel) : index_(index), panel_(panel), counts_(panel.markers.size()) {}

  /// Many threads may call it at once.
  void add(std::span<const Read> reads, Encoding encoding);

  [[nodiscard]] std::span<const u32> counts() const { return counts_; }
  [[nodiscard]] const ReadTotals& totals() const { return totals_; }

 private:
  /// Of the k-mers that start in some of T's forward strand.
  void count_text(Range starts);
  void count_allele(const BinAllele& allele, Range offsets);
  /// Returns how many k-mers the seeds have.
  u64 count_seeds(const Results& results, u64 read);

  const Index& index_;
  const Panel& panel_;
  std::vector<u32> counts_;
  std::mutex lock_;
  ReadTotals totals_;
  std::vector<std::unique_ptr<Workspace>> idle_;
};

}  // namespace tseed
