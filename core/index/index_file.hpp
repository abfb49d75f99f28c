#pragma once

#include <span>

#include "core/index/sections.hpp"
#include "core/support/files.hpp"
#include "core/support/workers.hpp"

namespace tseed {

inline constexpr u32 kFormatVersion = 3;

struct FileHeader {
  std::array<char, 8> magic;
  u32 version;
  u32 section_count;
  u64 file_bytes;
  /// Of the header, with this field zero, and the section table.
  u64 checksum;
};
static_assert(sizeof(FileHeader) == 32);

struct SectionEntry {
  u32 id;
  u32 width;
  u64 size;
  u64 offset;
  u64 checksum;
};
static_assert(sizeof(SectionEntry) == 32);

/// What FileHeader::checksum must be for a file that holds at least its header and table.
u64 table_checksum(std::span<const u8> file);

/// The container, which every format version shares.
struct FileContents {
  u32 version;
  /// By id. One that the file lacks has a width of 0.
  std::vector<PackedArray> arrays;
};

/// Checks the header and the section table, and with `check_sections` every other byte.
/// `file` must be aligned to 64 bytes and outlive the result.
FileContents read_contents(std::span<const u8> file, bool check_sections, const Workers& workers);

/// Of a file in the current format.
Sections sections_of(const FileContents& contents);

/// Writes an index's sections in any order, so that each can leave memory as soon as it is finished.
class IndexWriter {
 public:
  IndexWriter(const File& file, const Workers& workers);

  /// Every file has its sections in one order, which starts with those that a build is soonest done with.
  /// This adds them up to `last`, which must be one of those.
  void add_through(Section last, const Sections& sections);
  /// Adds the sections that are left, and the parameters.
  void finish(const Sections& sections);

 private:
  void add(Section section, const PackedArray& array);
  void append(std::span<const u8> bytes);
  void flush();

  const File& file_;
  const Workers& workers_;
  std::vector<SectionEntry> entries_;
  /// Writes of whole, aligned huge pages let the kernel cache the file in huge pages, which searches then map.
  std::vector<u8> page_;
  u64 written_ = 0;
};

}  // namespace tseed
