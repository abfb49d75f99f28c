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

  /// Appends the matches. Those of one piece come in order; those of different pieces are mixed.
  SearchCounters run(const Index& index, const SearchOptions& options, const ReadBatch& batch,
                     std::vector<Match>& matches);

 private:
  struct Lanes;
  std::unique_ptr<Lanes> lanes_;
};

}  // namespace tseed
