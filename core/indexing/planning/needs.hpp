#pragma once

#include "core/indexing/planning/census.hpp"

namespace tseed {

/// What a build is likely to take, in bytes.
struct Needs {
  /// The limit below which it cannot be made, with room for inputs less kind than those measured.
  u64 least_memory;
  /// At its peak, under the limit that it has.
  u64 memory;
  /// The temporary files at their largest; and those with the unfinished index, if they share a disk.
  u64 scratch;
  u64 disk;
  u64 index;
  /// Not bytes: so many letters of haplotypes may wait for one more sequence, to be mapped side by side with it.
  u64 waiting_letters;
};

/// `resident` is what the process held before the build.
Needs forecast_needs(const Contents& contents, const BuildOptions& options, u64 resident, u64 memory_limit);

}  // namespace tseed
