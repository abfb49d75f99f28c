#pragma once

#include "core/indexing/index_image.hpp"
#include "core/indexing/run_store.hpp"
#include "core/support/workers.hpp"

namespace tseed {

// Each stage adds sections to the image, from the parameters and the sections of the stages above it.

/// Needs the catalog and the packed reference.
void build_anchors(IndexImage& image, const Workers& workers);

void build_move_table(const RunStore& runs, IndexImage& image);
void build_samples(const RunStore& runs, IndexImage& image, const Workers& workers);
void build_locus_breaks(const RunStore& runs, IndexImage& image);
void build_presence_filter(const RunStore& runs, IndexImage& image);
void build_kmer_table(IndexImage& image, const Workers& workers);
void build_tunnels(IndexImage& image, const Workers& workers);

}  // namespace tseed
