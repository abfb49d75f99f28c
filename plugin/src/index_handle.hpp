#pragma once

#include <tunnelseed.h>

#include "core/query/open_index.hpp"
#include "core/support/files.hpp"

struct tseed_index {
  tseed_index(const std::string& path, const tseed_open_options& options);

  tseed::MappedFile file;
  tseed::OpenIndex opened;
  const tseed::Index& index;
  tseed_info info;
  std::uint32_t threads;
};
