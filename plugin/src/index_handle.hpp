#pragma once

#include <tunnelseed.h>

#include <atomic>
#include <memory>

#include "core/query/open_index.hpp"
#include "core/support/files.hpp"

struct tseed_index {
  tseed_index(const std::string& path, const tseed_open_options& options);

  tseed::MappedFile file;
  tseed::OpenIndex opened;
  const tseed::Index& index;
  tseed_info info;
  std::uint32_t threads;
  /// Whoever opened it, and its workspaces. The last of them frees it.
  mutable std::atomic<std::size_t> users = 1;
};

namespace tseed {

struct IndexReleaser {
  void operator()(const tseed_index* index) const {
    if (--index->users == 0) delete index;
  }
};

using IndexUse = std::unique_ptr<const tseed_index, IndexReleaser>;

inline IndexUse use(const tseed_index* index) {
  ++index->users;
  return IndexUse(index);
}

}  // namespace tseed
