#pragma once

#include <memory>
#include <vector>

#include "core/index/index.hpp"
#include "core/search/match.hpp"
#include "core/search/read_batch.hpp"
#include "core/search/search_options.hpp"

namespace tseed {

/// Searches the pieces of a batch side by side, so that one's wait for memory is another's turn.
class BatchSearch {
 public:
  BatchSearch();
  ~BatchSearch();

  /// Searches some pieces of the batch's query. The matches come in the pieces' order, and by start.
  SearchCounters run(const Index& index, const SearchOptions& options, const ReadBatch& batch,
                     std::span<const ReadBatch::Piece> pieces, std::vector<Match>& matches);

 private:
  void put_in_order(u64 piece_count, std::vector<Match>& matches);

  struct Lanes;
  std::unique_ptr<Lanes> lanes_;
  std::vector<Match> unordered_;
  std::vector<u64> list_starts_;
};

}  // namespace tseed
