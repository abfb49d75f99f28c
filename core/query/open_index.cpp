#include "core/query/open_index.hpp"

namespace tseed {

OpenIndex::OpenIndex(std::span<const u8> file, bool check_sections, const Workers& workers)
    : index_(load(file, check_sections, workers)) {}

const Sections& OpenIndex::load(std::span<const u8> file, bool check_sections, const Workers& workers) {
  FileContents contents = read_contents(file, check_sections, workers);
  stored_version_ = contents.version;
  if (contents.version < kFormatVersion) {
    // Converting follows what the sections say, so it always checks them. That costs little beside it.
    if (!check_sections) contents = read_contents(file, true, workers);
    facts_ = convert_format_1(contents, image_, workers);
    return image_.sections();
  }
  const Sections sections = sections_of(contents);
  facts_.parameters = image_.parameters() = sections.parameters;
  for (u32 id = 0; id < kSectionCount; ++id) {
    image_.borrow(static_cast<Section>(id), sections.arrays[id]);
    facts_.section_bytes.emplace_back(kSectionNames[id], sections.arrays[id].bytes());
  }
  return image_.sections();
}

}  // namespace tseed
