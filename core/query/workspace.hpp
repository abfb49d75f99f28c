#pragma once

#include <span>
#include <vector>

#include "core/places/genome_lister.hpp"
#include "core/places/locus_finder.hpp"
#include "core/places/reseeder.hpp"
#include "core/query/chaining.hpp"
#include "core/search/batch_search.hpp"
#include "core/search/kmer_counter.hpp"
#include "core/search/read_batch.hpp"
#include "core/search/search_options.hpp"
#include "core/support/lists.hpp"

namespace tseed {

struct Seed {
  static constexpr u32 kReseeded = 1;
  static constexpr u32 kLociCapped = 2;

  u64 start;
  u64 end;
  u64 count;
  u32 flags;
  u32 reserved;
};

struct Results {
  /// For each read.
  Lists<Seed> seeds;
  /// For each seed, if asked for.
  Lists<Place> positions;
  Lists<Place> loci;
  Lists<u32> genomes;
  /// For each locus, if asked for.
  std::vector<u32> overhangs;
  /// For each seed of Task::kLongestSuffix: its first BWT row, counting one row for each fragment's end on each strand.
  std::vector<u64> rows;
  SearchCounters counters;
};

/// One thread's memory for searching. It allocates only when a batch needs more than any before it.
class Workspace {
 public:
  explicit Workspace(const Index& index)
      : index_(index),
        finder_(index),
        genome_lister_(index),
        kmer_counter_(index),
        reseeder_(index),
        chaining_(index, batch_, search_) {}

  /// The results are valid until the next call.
  const Results& search(std::span<const Read> reads, const SearchOptions& options);
  [[nodiscard]] Chaining& chaining() { return chaining_; }

  [[nodiscard]] const Index& index() const { return index_; }

 private:
  void add_reseeds(const SearchOptions& options);
  void list_seeds(u64 read_count);
  void list_positions(u64 most);
  void list_loci(u64 most, bool with_overhangs);
  void list_overhangs(const Match& match, std::span<const LocusFinder::Locus> found);
  void count_kmers(u64 read_count, SearchOptions options);

  const Index& index_;
  LocusFinder finder_;
  GenomeLister genome_lister_;
  KmerCounter kmer_counter_;
  Reseeder reseeder_;
  ReadBatch batch_;
  BatchSearch search_;
  Chaining chaining_;
  std::vector<Match> reseeds_;
  std::vector<Match> merged_;
  std::vector<Match> matches_;
  Results results_;
};

}  // namespace tseed
