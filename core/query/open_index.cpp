#include "core/query/open_index.hpp"

#include "core/migration/format_2.hpp"
#include "core/writing/note_writer.hpp"
#include "core/writing/writers.hpp"

namespace tseed {

OpenIndex::OpenIndex(std::span<const u8> file, bool check_sections, const Workers& workers)
    : index_(load(file, check_sections, workers)), file_bytes_(file.size()) {
  if (stored_version_ > 1) text_rows_.emplace(image_.sections());
}

const Sections& OpenIndex::load(std::span<const u8> file, bool check_sections, const Workers& workers) {
  FileContents contents = read_contents(file, check_sections, workers);
  stored_version_ = contents.version;
  if (contents.version == 2) {
    facts_ = convert_format_2(contents, image_);
    return image_.sections();
  }
  if (contents.version == 1) {
    // Converting follows what the sections say, so it always checks them. That costs little beside it.
    if (!check_sections) contents = read_contents(file, true, workers);
    facts_ = convert_format_1(contents, image_, workers);
    return image_.sections();
  }
  const Sections sections = sections_of(contents);
  facts_.parameters = image_.parameters() = sections.parameters;
  for (u32 id = 0; id < kSectionCount; ++id) {
    image_.borrow(static_cast<Section>(id), sections.arrays[id]);
    if (sections.arrays[id].width() != 0)
      facts_.section_bytes.emplace_back(kSectionNames[id], sections.arrays[id].bytes());
  }
  return image_.sections();
}

u64 OpenIndex::memory_bytes() const {
  u64 converted = 0;
  for (const PackedArray& array : image_.sections().arrays) converted += array.bytes();
  return file_bytes_ + (stored_version_ > 1 ? 0 : converted);
}

const TextRows& OpenIndex::text_rows(const Workers& workers) const {
  const std::lock_guard lock(text_rows_lock_);
  if (text_rows_) return *text_rows_;
  write_text_rows(find_walk_starts(image_.sections(), workers), image_, workers);
  return text_rows_.emplace(image_.sections());
}

void OpenIndex::write(const File& file, const Workers& workers) const {
  const TextRows& text = text_rows(workers);
  Sections sections = image_.sections();
  IndexImage added;
  if (!index_.notes.exist()) {
    added.parameters() = sections.parameters;
    start_notes(added);
    const std::span notes = added.records<NoteBlock>(Section::kReferenceNotes);
    note_all_variants(index_, text, notes, workers);
    sections.arrays[static_cast<u32>(Section::kReferenceNotes)] = added.sections()[Section::kReferenceNotes];
    note_phrases(sections, notes, workers);
  }
  IndexWriter(file, workers).finish(sections);
}

}  // namespace tseed
