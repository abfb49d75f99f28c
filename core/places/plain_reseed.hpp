#pragma once

#include "core/places/locus_finder.hpp"
#include "core/search/read_batch.hpp"
#include "core/search/search_options.hpp"

namespace tseed {

/// Appends the longest stretches of an SMEM, of at least min_length bases, that have several reference loci and more
/// than it has. The SMEM's toehold must be resolved, and theirs are.
void reseed_plainly(const Index& index, const SearchOptions& options, const ReadBatch& batch, const Match& smem,
                    LocusFinder& finder, std::vector<Match>& found);

}  // namespace tseed
