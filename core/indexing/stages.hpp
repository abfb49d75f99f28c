#pragma once

#include "core/indexing/run_store.hpp"
#include "core/writing/writers.hpp"

namespace tseed {

/// What a stage may use besides the image.
struct Means {
  const Workers& workers;
  std::string scratch_directory;
  /// For its own buffers.
  u64 memory_bytes;
};

// Each stage adds sections to the image, from the parameters and the sections of the stages above it.

void build_presence_filter(const RunStore& runs, IndexImage& image);
void build_locus_breaks(const RunStore& runs, IndexImage& image);
/// Needs the run table.
void build_samples(const RunStore& runs, IndexImage& image, const Means& means);
/// Needs the k-mer table.
void build_tunnels(IndexImage& image, const Means& means);

}  // namespace tseed
