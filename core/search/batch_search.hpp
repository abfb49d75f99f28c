#pragma once

#include <vector>

#include "core/index/index.hpp"
#include "core/search/match.hpp"
#include "core/search/read_batch.hpp"
#include "core/search/search_options.hpp"

namespace tseed {

/// Appends the matches of every piece of a batch, keeping many pieces in flight.
/// The matches of one piece come in order of their start, among those of other pieces.
SearchCounters search_batch(const Index& index, const SearchOptions& options, const ReadBatch& batch,
                            std::vector<Match>& matches);

}  // namespace tseed
