#pragma once

#include "core/migration/format_1.hpp"

namespace tseed {

/// Fills an image with the current form of a format 2 index. It borrows every section, and so takes no time.
StoredFacts convert_format_2(const FileContents& file, IndexImage& image);

/// Gives an older index what stands for the sections that it lacks.
void add_sections_of_format_3(IndexImage& image);

}  // namespace tseed
