#pragma once

#include "core/haplotype_map/net.hpp"
#include "core/haplotype_map/relative_finder.hpp"

namespace tseed {

/// Cuts a sequence's pieces, which come from the best down, into the likeliest segments of three kinds: the haplotype's
/// own copy of a place, an extra copy of one, and a relative that has no place. The first two are sure. docs/search.md
/// states the model. Returns the blocks in the sequence's order.
std::vector<MappedBlock> segment_pieces(const SequencePair& pair, std::span<const AlignedPiece> pieces,
                                        RelativeFinder& relatives);

}  // namespace tseed
