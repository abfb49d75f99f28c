#include "adapters/streams/tar_reader.hpp"

#include <archive_entry.h>

#include <cstdlib>

namespace tseed::app {
namespace {

constexpr const char* kDamaged = "the tar archive is damaged or cut short";

class MemberSource final : public ByteSource {
 public:
  explicit MemberSource(ArchiveStream& stream) : stream_(stream) {}

  std::size_t read(std::span<char> buffer) override {
    const la_ssize_t count = archive_read_data(stream_.reader(), buffer.data(), buffer.size());
    if (count < 0) stream_.fail(kDamaged);
    return count;
  }

 private:
  ArchiveStream& stream_;
};

std::string name_of(archive_entry* entry) {
  const char* name = archive_entry_pathname(entry);
  if (name == nullptr) name = archive_entry_pathname_utf8(entry);
  return name == nullptr ? "?" : name;
}

}  // namespace

bool TarReader::starts_archive(std::string_view start) {
  constexpr std::size_t kChecksumAt = 148;
  constexpr std::size_t kChecksumBytes = 8;
  // Text has no NUL, and a header always does.
  if (start.size() < kHeaderBytes || start.find('\0') >= kHeaderBytes) return false;
  unsigned long sum = 0;
  for (std::size_t i = 0; i < kHeaderBytes; ++i) {
    sum += i - kChecksumAt < kChecksumBytes ? ' ' : static_cast<unsigned char>(start[i]);
  }
  return std::strtoul(std::string(start.substr(kChecksumAt, kChecksumBytes)).c_str(), nullptr, 8) == sum;
}

TarReader::TarReader(std::unique_ptr<ByteSource> bytes, Expansion& expansion)
    : stream_(std::move(bytes)), expansion_(expansion) {
  archive_read_support_format_tar(stream_.reader());
  // This also reads the source to its end, where a compressed one has its checksum.
  archive_read_set_options(stream_.reader(), "tar:read_concatenated_archives,tar:!mac-ext");
  if (!stream_.open()) stream_.fail(kDamaged);
}

std::optional<TarReader::Member> TarReader::next() {
  archive* reader = stream_.reader();
  while (true) {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(reader, &entry);
    stream_.rethrow_source_failure();
    if (status == ARCHIVE_EOF) {
      // libarchive does not mind an archive that is cut between members, and so lacks its closing zeros.
      if (archive_filter_bytes(reader, 0) == archive_read_header_position(reader)) stream_.fail(kDamaged);
      return std::nullopt;
    }
    // A warning is about a name that the locale cannot spell.
    if (status != ARCHIVE_OK && status != ARCHIVE_WARN) stream_.fail(kDamaged);
    if (archive_entry_filetype(entry) == AE_IFDIR) continue;
    Member member{name_of(entry), nullptr};
    if (archive_entry_filetype(entry) == AE_IFREG && archive_entry_hardlink(entry) == nullptr) {
      member.bytes = std::make_unique<MemberSource>(stream_);
      if (archive_entry_sparse_count(entry) > 0) member.bytes = expansion_.watch_unpacked(std::move(member.bytes));
    }
    return member;
  }
}

}  // namespace tseed::app
