#include "core/index/index_file.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <vector>

namespace tseed {
namespace {

/// The line ends make a transfer in text mode show.
constexpr std::array<char, 8> kMagic = {'T', 'S', 'E', 'E', 'D', '\0', '\r', '\n'};
constexpr u64 kAlignment = 64;
constexpr u32 kMostSections = 1024;
/// A section is hashed in pieces, so that threads can share a large one.
constexpr u64 kChecksumPiece = u64{4} << 20;

u64 table_end(u32 section_count) {
  return round_up(sizeof(FileHeader) + section_count * sizeof(SectionEntry), kAlignment);
}

/// A section is followed by at least one word of zeros, which PackedArray may read.
u64 padded_bytes(u64 bytes) { return round_up(bytes + sizeof(u64), kAlignment); }

std::vector<u64> checksums(const std::vector<std::span<const u8>>& sections, const Workers& workers) {
  std::vector<std::span<const u8>> pieces;
  for (const auto section : sections) {
    for (u64 at = 0; at < section.size(); at += kChecksumPiece) {
      pieces.push_back(section.subspan(at, std::min(kChecksumPiece, section.size() - at)));
    }
  }
  std::vector<u64> hashes(pieces.size());
  workers.run(nullptr, pieces.size(), [&](u64 i) { hashes[i] = XXH3_64bits(pieces[i].data(), pieces[i].size()); });
  std::vector<u64> sums;
  const u64* next = hashes.data();
  for (const auto section : sections) {
    const u64 count = divide_up(section.size(), kChecksumPiece);
    sums.push_back(XXH3_64bits(next, count * sizeof(u64)));
    next += count;
  }
  return sums;
}

[[noreturn]] void throw_damaged(const std::string& cause) {
  throw Error(Fault::kFormat, "the index is damaged: " + cause);
}

[[noreturn]] void throw_cut_short(u64 found, const std::string& expected) {
  throw Error(Fault::kFormat, "the index is cut short: it has " + std::to_string(found) + " bytes of " + expected);
}

FileHeader read_header(std::span<const u8> file) {
  if (file.empty()) throw Error(Fault::kFormat, "not a tunnelseed index: the file is empty");
  if (std::memcmp(file.data(), kMagic.data(), std::min(file.size(), kMagic.size())) != 0) {
    const bool is_text = file[0] == '>' || file[0] == '@';
    throw Error(Fault::kFormat,
                std::string("not a tunnelseed index") + (is_text ? ": it looks like FASTA, FASTQ or SAM" : ""));
  }
  FileHeader header{};
  if (file.size() < sizeof header) throw_cut_short(file.size(), "its header");
  std::memcpy(&header, file.data(), sizeof header);
  if (header.version > kFormatVersion) {
    throw Error(Fault::kVersion, "the index has format version " + std::to_string(header.version) +
                                     ", later than this release's " + std::to_string(kFormatVersion) +
                                     "; upgrade tunnelseed");
  }
  if (header.version == 0 || header.section_count > kMostSections) throw_damaged("its header is invalid");
  if (file.size() < table_end(header.section_count)) throw_cut_short(file.size(), "its section table");
  if (header.checksum != table_checksum(file)) throw_damaged("wrong checksum in its header");
  if (file.size() < header.file_bytes) throw_cut_short(file.size(), std::to_string(header.file_bytes));
  if (file.size() > header.file_bytes) throw_damaged("there are extra bytes at its end");
  return header;
}

}  // namespace

u64 table_checksum(std::span<const u8> file) {
  FileHeader header{};
  std::memcpy(&header, file.data(), sizeof header);
  std::vector<u8> table(file.data(), file.data() + table_end(header.section_count));
  std::fill_n(&table[offsetof(FileHeader, checksum)], sizeof header.checksum, 0);
  return XXH3_64bits(table.data(), table.size());
}

FileContents read_contents(std::span<const u8> file, bool check_sections, const Workers& workers) {
  const FileHeader header = read_header(file);
  const std::span entries(reinterpret_cast<const SectionEntry*>(file.data() + sizeof header), header.section_count);
  FileContents found{header.version, std::vector<PackedArray>(kMostSections)};
  std::vector<std::span<const u8>> contents;
  u64 offset = table_end(header.section_count);
  for (const SectionEntry& entry : entries) {
    const bool width_is_valid = (entry.width >= 1 && entry.width <= PackedArray::kWidestUnaligned) || entry.width == 64;
    require_consistent(width_is_valid && entry.offset == offset && entry.size <= file.size() * 8, "section table");
    const PackedArray array(file.data() + offset, entry.size, entry.width);
    require_consistent(padded_bytes(array.bytes()) <= file.size() - offset, "section table");
    contents.push_back(file.subspan(offset, array.bytes()));
    const auto padding = file.subspan(offset + array.bytes(), padded_bytes(array.bytes()) - array.bytes());
    require_consistent(std::all_of(padding.begin(), padding.end(), [](u8 byte) { return byte == 0; }), "padding");
    offset += padded_bytes(array.bytes());
    // A later release may add sections that this one can do without.
    if (entry.id < kMostSections) found.arrays[entry.id] = array;
  }
  require_consistent(offset == file.size(), "section table");

  if (check_sections) {
    const std::vector<u64> sums = checksums(contents, workers);
    for (u64 i = 0; i < entries.size(); ++i) {
      if (sums[i] == entries[i].checksum) continue;
      const u32 id = entries[i].id;
      throw_damaged("wrong checksum in section " +
                    (header.version > 1 && id < kSectionCount ? kSectionNames[id] : std::to_string(id)));
    }
  }
  return found;
}

Sections sections_of(const FileContents& contents) {
  Sections sections;
  for (u32 id = 0; id < kSectionCount; ++id) {
    const bool is_optional = static_cast<Section>(id) == Section::kReferenceNotes;
    require_consistent(is_optional || contents.arrays[id].width() != 0, "section table");
    sections.arrays[id] = contents.arrays[id];
  }
  const PackedArray& parameters = sections[Section::kParameters];
  require_consistent(parameters.width() == 64 && parameters.bytes() >= sizeof(Parameters), "parameters");
  sections.parameters = *parameters.data<Parameters>();
  return sections;
}

IndexWriter::IndexWriter(const File& file, const Workers& workers)
    : file_(file), workers_(workers), page_(table_end(kSectionCount)) {}

void IndexWriter::append(std::span<const u8> bytes) {
  while (!bytes.empty()) {
    const u64 count = std::min(bytes.size(), kHugePageBytes - page_.size());
    if (count == kHugePageBytes) {
      file_.write_at(std::exchange(written_, written_ + count), bytes.data(), count);
    } else {
      page_.insert(page_.end(), bytes.data(), bytes.data() + count);
    }
    bytes = bytes.subspan(count);
    if (page_.size() == kHugePageBytes) flush();
  }
}

void IndexWriter::flush() {
  file_.write_at(std::exchange(written_, written_ + page_.size()), page_.data(), page_.size());
  page_.clear();
}

void IndexWriter::add(Section section, const PackedArray& array) {
  const std::span<const u8> bytes(array.data<u8>(), array.bytes());
  entries_.push_back({static_cast<u32>(section), array.width(), array.size(), written_ + page_.size(),
                      checksums({bytes}, workers_)[0]});
  for (u64 done = 0; done < bytes.size(); done += 8 * kChecksumPiece) {
    workers_.report("writing the index", done, bytes.size());
    append(bytes.subspan(done, std::min(8 * kChecksumPiece, bytes.size() - done)));
    // The commit then has little to wait for.
    platform::start_syncing(file_.descriptor());
  }
  append(std::vector<u8>(padded_bytes(bytes.size()) - bytes.size()));
}

void IndexWriter::add_through(Section last, const Sections& sections) {
  using enum Section;
  constexpr auto kEarlyRanges = std::to_array<std::pair<Section, Section>>({{kPresenceFilter, kPresenceFilter},
                                                                            {kSampledRuns, kPhiShifts},
                                                                            {kBreakBuckets, kRepeatFilter},
                                                                            {kReferenceNotes, kReferenceNotes},
                                                                            {kKmerIntervals, kKmerToeholds},
                                                                            {kRunBlocks, kSpanRanks},
                                                                            {kNodes, kMarks}});
  std::size_t rank = 0;
  for (const auto& [begin, end] : kEarlyRanges) {
    for (Section section = begin; section <= end; section = next_section(section)) {
      if (rank++ == entries_.size()) add(section, sections[section]);
      if (section == last) return;
    }
  }
}

void IndexWriter::finish(const Sections& sections) {
  add_through(Section::kMarks, sections);
  add(Section::kParameters, {&sections.parameters, sizeof(Parameters) / sizeof(u64), 64});
  for (u32 id = 0; id < kSectionCount; ++id) {
    if (std::ranges::count(entries_, id, &SectionEntry::id) == 0) add(static_cast<Section>(id), sections.arrays[id]);
  }
  flush();
  std::vector<u8> table(table_end(kSectionCount));
  FileHeader header{kMagic, kFormatVersion, kSectionCount, written_, 0};
  std::memcpy(table.data(), &header, sizeof header);
  std::memcpy(&table[sizeof header], entries_.data(), entries_.size() * sizeof(SectionEntry));
  header.checksum = table_checksum(table);
  std::memcpy(table.data(), &header, sizeof header);
  file_.write_at(0, table.data(), table.size());
}

}  // namespace tseed
