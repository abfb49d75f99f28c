#pragma once

#include <optional>

#include "align/joining.hpp"
#include "align/query_batch.hpp"
#include "align/second_search.hpp"

namespace tseed::align {

/// Looks closer at what a batch's chains leave open. It seeds again the reads that are too noisy, joins parts that
/// belong together, and cuts out stretches that belong elsewhere, such as inversions.
class LongReads {
 public:
  LongReads(const tseed_index* index, const Settings& settings);

  void refine(const QueryBatch& queries, const tseed_chains& found);

  /// Valid until the next batch.
  [[nodiscard]] const Mate& operator[](u64 query) const { return reads_[query]; }

 private:
  /// Bases of a read that one of its parts passes over, along with as many of the reference.
  struct Stretch {
    u64 query;
    u64 part;
    /// The numbers of the anchors on both sides.
    u64 left;
    u64 right;
    /// On the read as it was given.
    i64 read_start;
    i64 length;
    /// That, or the bases of the reference if they are fewer.
    i64 skipped;
    /// Its lists of chains on the other strand and, if it was sought there, anywhere.
    u64 inverted;
    std::optional<u64> moved;
  };

  void seed_noisy_reads_again();
  void ask_about_stretches(u64 query, u64 part);
  /// The place of the stretch, if it has a better one than between its anchors.
  std::optional<Place> place_of(const Stretch& stretch, const Place& around);
  void cut_out(std::span<const Stretch> stretches);

  const Settings& settings_;
  SecondSearch noisy_;
  SecondSearch inverted_;
  SecondSearch moved_;
  std::vector<Mate> reads_;
  std::vector<Stretch> stretches_;
  AnchorStore store_;
};

}  // namespace tseed::align
