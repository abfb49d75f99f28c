#pragma once

#include "core/haplotype_map/sampled_suffixes.hpp"
#include "core/haplotype_map/sequence_pair.hpp"

namespace tseed {

/// Aligns sequences to the reference, and gives each one's blocks in order. Those depend on its own bases alone.
///
/// The best chain of a sequence's anchors is aligned first. Each stretch that it leaves out is then chained again on
/// its own, which finds what is inverted, moved or copied.
std::vector<std::vector<MappedBlock>> align_haplotypes(const SequencePair& pair, std::span<const Range> sequences,
                                                       const SampledSuffixes& suffixes, const Workers& workers);

}  // namespace tseed
