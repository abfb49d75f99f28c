#pragma once

#include <tunnelseed.h>

#include "core/index/index.hpp"
#include "core/support/files.hpp"

struct tseed_index {
  tseed_index(const std::string& path, const tseed_open_options& options);

  tseed::MappedFile file;
  std::vector<tseed::u64> sure_segments;
  tseed::Sections sections;
  tseed::Index index;
  tseed_info info;
};
