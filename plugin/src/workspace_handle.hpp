#pragma once

#include "core/query/workspace.hpp"
#include "plugin/src/boundary.hpp"
#include "plugin/src/index_handle.hpp"

struct tseed_workspace {
  tseed::IndexUse index;
  tseed::Workspace workspace;
  tseed_results results;
  tseed_chains chains;
};

namespace tseed {

inline std::span<const Read> checked_reads(const tseed_read* given, std::size_t count) {
  require(given != nullptr || count == 0, "the reads are NULL");
  const std::span reads(reinterpret_cast<const Read*>(given), count);
  for (const Read& read : reads) {
    require(read.letters != nullptr || read.length == 0, "a read's bases are NULL");
    require_within_limit(read.length, TSEED_MAX_READ_LENGTH, "a read's length");
  }
  return reads;
}

/// Checks the arguments that every search has.
inline std::span<const Read> checked_reads(const tseed_workspace* workspace, const tseed_read* given,
                                           std::size_t count) {
  require(workspace != nullptr, "the workspace is NULL");
  return checked_reads(given, count);
}

}  // namespace tseed
