#include "core/migration/format_2.hpp"

namespace tseed {

StoredFacts convert_format_2(const FileContents& file, IndexImage& image) {
  constexpr u32 kSections = 38;
  constexpr u64 kParameterBytes = 27 * sizeof(u64);
  StoredFacts facts;
  for (u32 id = 0; id < kSections; ++id) {
    require_consistent(file.arrays[id].width() != 0, "section table");
    image.borrow(static_cast<Section>(id), file.arrays[id]);
    facts.section_bytes.emplace_back(kSectionNames[id], file.arrays[id].bytes());
  }
  const PackedArray& parameters = image.sections()[Section::kParameters];
  require_consistent(parameters.width() == 64 && parameters.bytes() >= kParameterBytes, "parameters");
  std::memcpy(static_cast<void*>(&facts.parameters), parameters.data<u8>(), kParameterBytes);
  image.parameters() = facts.parameters;
  add_sections_of_format_3(image);
  return facts;
}

void add_sections_of_format_3(IndexImage& image) {
  for (const Section section : {Section::kDepths, Section::kAltRanks}) image.put(section, 0, 1);
}

}  // namespace tseed
