#pragma once

#include <string_view>

#include "core/index/index_file.hpp"
#include "core/writing/index_image.hpp"

namespace tseed {

/// What an index says of itself as it is stored, whatever its format.
struct StoredFacts {
  Parameters parameters;
  std::vector<std::pair<const char*, u64>> section_bytes;
};

/// Fills an image with the current form of a format 1 index: the same seeds, positions, loci and genomes. The image
/// borrows the sections that have not changed. It lacks only the text's rows, which few callers need.
StoredFacts convert_format_1(const FileContents& file, IndexImage& image, const Workers& workers);

}  // namespace tseed
