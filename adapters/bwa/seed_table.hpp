#pragma once

#include <bwa/bwamem.h>

#include "adapters/bwa/reference.hpp"

namespace tseed::app {

/// The seeds of a batch of reads, as stretches that match the reference exactly, which is what BWA-MEM takes.
class SeedTable {
 public:
  /// read[start, end) lies at `count` positions.
  struct Piece {
    std::int32_t start;
    std::int32_t end;
    std::uint64_t count;
    std::size_t first_position;
  };

  SeedTable(const tseed_index* index, const BwaReference& reference, const mem_opt_t& options);

  /// The reads must stay in place while the table is used.
  void seed(std::span<const bseq1_t> reads);

  /// Hands out the pieces of the read with these bases, one to a call, and then null.
  /// Threads may take from different reads at once.
  const Piece* take(const std::uint8_t* bases);
  [[nodiscard]] std::int64_t position(std::size_t number) const { return positions_[number]; }

 private:
  struct Hit {
    std::int32_t start;
    std::int32_t end;
    std::int64_t position;

    auto operator<=>(const Hit&) const = default;
  };

  struct PieceRange {
    std::size_t next;
    std::size_t end;
  };

  void seed_group(std::size_t first, std::size_t count);
  void add_hits(const bseq1_t& read, const tseed_results& results, std::size_t number);
  void add_exact_pieces(const bseq1_t& read, const tseed_seed& seed, const tseed_place& locus);
  [[nodiscard]] bool lacks_long_hit(const bseq1_t& read) const;
  void store_hits();

  const BwaReference& reference_;
  const mem_opt_t& options_;
  WorkspaceHandle workspace_;
  /// The results of one workspace must last while the other rescues a read.
  WorkspaceHandle rescue_workspace_;
  std::span<const bseq1_t> reads_;
  std::vector<tseed_read> group_;
  std::vector<Hit> hits_;
  /// The seeds of the current read that have too many loci to list.
  std::vector<std::pair<std::int32_t, std::int32_t>> repeats_;
  std::vector<PieceRange> ranges_;
  std::vector<Piece> pieces_;
  std::vector<std::int64_t> positions_;
};

}  // namespace tseed::app
