#pragma once

#include "core/indexing/build_options.hpp"
#include "core/indexing/means.hpp"
#include "core/indexing/run_store.hpp"
#include "core/indexing/section_store.hpp"
#include "core/writing/writers.hpp"

namespace tseed {

/// Runs the stages below, and moves each section to the store as soon as no later one reads it.
void build_from_runs(std::unique_ptr<RunStore> runs, const BuildOptions& options, IndexImage& image,
                     SectionStore& store, const Means& means);

// Each stage adds sections to the image, from the parameters and the sections of the stages above it.

void build_presence_filter(const RunStore& runs, IndexImage& image);
void build_locus_breaks(const RunStore& runs, IndexImage& image);
void build_phi(const RunStore& runs, IndexImage& image, const Means& means);
/// Needs the run table.
void build_head_samples(const RunStore& runs, IndexImage& image, const Means& means);
/// Needs the k-mer table.
void build_tunnels(IndexImage& image, const Means& means);

}  // namespace tseed
