#pragma once

#include <memory>

#include "core/index/index_file.hpp"
#include "core/indexing/build_options.hpp"
#include "core/indexing/means.hpp"
#include "core/indexing/runs/run_store.hpp"
#include "core/writing/index_image.hpp"

namespace tseed {

/// Runs the stages below, and moves each section to the file as soon as no later one reads it.
void build_from_runs(std::unique_ptr<RunStore> runs, const BuildOptions& options, IndexImage& image, const File& output,
                     const Means& means);

/// For each context that has a break.
inline constexpr u64 kRepeatFilterBits = 8;

/// A value that is sorted by a position in T.
struct PositionItem {
  Uint48 key;
  Uint48 value;
};
/// Each pass reads the runs' positions from the disk again.
inline constexpr u64 kFewestSamplingPasses = 3;

// Each stage adds sections to the image, from the parameters and the sections of the stages above it.

void build_presence_filter(const RunStore& runs, u64 bits_per_kmer, IndexImage& image, const Workers& workers);
void build_locus_breaks(const RunStore& runs, IndexImage& image, const Workers& workers);
void build_phi(const RunStore& runs, const BuildOptions& options, IndexImage& image, const Means& means);
/// A bit for each run, set if it is to have a sample.
PackedVector choose_samples(const RunStore& runs, const BuildOptions& options, const Parameters& parameters,
                            const Means& means);
void build_run_table(const RunStore& runs, IndexImage& image, const Workers& workers);
void build_samples(const RunStore& runs, const PackedArray& is_kept, IndexImage& image, const Workers& workers);
/// Needs the k-mer table.
void build_tunnels(IndexImage& image, const Means& means);

}  // namespace tseed
