#pragma once

#include <vector>

#include "core/index/index.hpp"
#include "core/search/match.hpp"
#include "core/search/read_batch.hpp"
#include "core/search/search_options.hpp"

namespace tseed {

/// Counts every k-mer of a batch that occurs, without a search for each. They all lie in the SMEMs of k bases or more.
///
/// Where an SMEM follows R, a k-mer's count is what the marks and narrowings leave of one entrance. Elsewhere
/// neighbours share a search: it finds the bases that they all have, and then grows both ways as the group is halved.
class KmerCounter {
 public:
  explicit KmerCounter(const Index& index) : index_(index) {}

  /// Requires k to be at least that of the k-mer table.
  void count(const ReadBatch& batch, std::span<const Match> smems, i64 k, SearchCounters& counters);

  /// The starts in the query of the k-mers that an SMEM has and the one before it lacks, in the order of its read.
  /// They count down, as they are of the reverse complements.
  [[nodiscard]] static Range own_kmers(std::span<const Match> smems, u64 number, i64 k) {
    const Match& smem = smems[number];
    const i64 end = smem.at + smem.length - k + 1;
    return {smem.at, number == 0 ? end : std::min(end, smems[number - 1].at)};
  }
  /// For each SMEM's own k-mers in turn.
  [[nodiscard]] std::span<const u64> counts() const { return counts_; }

 private:
  /// A search for the k-mers that start in a range. It has matched query[bases.begin, bases.end).
  struct Group {
    Range starts;
    Range bases;
    /// The rows of the string and of its reverse complement.
    Interval rows;
    u64 mirror_begin;
    /// No k-mer occurs less often than its SMEM.
    u64 least;
    /// Of the k-mer that starts at s is counts_[last - s].
    i64 last;
  };

  void count_in_tunnels(PackedBases query, const Match& smem, Range starts, i64 last);
  [[nodiscard]] u64 count_at(i64 start) const;
  void add_groups(Range starts, u64 least, i64 last);
  void search_groups(const ReadBatch& batch, SearchCounters& counters);
  /// Returns false once all its k-mers have their counts.
  bool settle(Group& group);

  const Index& index_;
  i64 k_ = 0;
  std::vector<u64> counts_;
  /// Those that have not begun, those that were split off, and those that step side by side.
  std::vector<Group> new_groups_;
  std::vector<Group> halves_;
  std::vector<Group> stepping_;
};

}  // namespace tseed
