#pragma once

#include "core/haplotype_map/sampled_suffixes.hpp"
#include "core/haplotype_map/sequence_pair.hpp"

namespace tseed {

/// The anchors of some bases of one fragment: their maximal exact matches to R, in the order of the haplotype.
///
/// It looks up k-mers only from the end of one match to the start of the next, so most bases are just compared.
/// Where a k-mer has a few copies it follows them all, and leaves the choice among them to the chain.
std::vector<Block> find_anchors(const SequencePair& pair, const SampledSuffixes& suffixes, Range bases);

/// The same between two anchors that lie far apart, where k-mers that are too short for the whole of R are rare.
/// Each range lies in one fragment.
std::vector<Block> find_local_anchors(const SequencePair& pair, Range own, Range reference);

}  // namespace tseed
