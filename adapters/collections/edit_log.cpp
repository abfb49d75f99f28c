#include "adapters/collections/edit_log.hpp"

namespace tseed::app {
namespace {

// An entry starts with a number whose lowest bit tells its kind. A contig's has that contig's number. An edit's has the
// bases kept since the last edit, and is followed by the number replaced, the number of new bases, and those bases.
constexpr std::uint64_t kIsContig = 1;
constexpr unsigned kHasMoreBytes = 128;

std::uint64_t take_number(std::string_view& bytes) {
  std::uint64_t number = 0;
  for (unsigned shift = 0;; shift += 7) {
    const auto byte = static_cast<unsigned char>(bytes[0]);
    bytes.remove_prefix(1);
    number |= std::uint64_t{byte % kHasMoreBytes} << shift;
    if (byte < kHasMoreBytes) return number;
  }
}

}  // namespace

EditLog::Shelf::Shelf(const std::string& directory, std::size_t logs)
    : file(directory), chunk_bytes(std::clamp<std::size_t>((std::size_t{4} << 20) / (logs + 1), 128, 1 << 16)) {}

void EditLog::put_number(std::uint64_t number) {
  for (; number >= kHasMoreBytes; number /= kHasMoreBytes) waiting_ += static_cast<char>(number | kHasMoreBytes);
  waiting_ += static_cast<char>(number);
}

void EditLog::start_contig(Shelf& shelf) {
  contigs_seen_ = shelf.contigs.size();
  edited_to_ = length_ = 0;
  put_number(2 * (contigs_seen_ - 1) + kIsContig);
  shelve_if_full(shelf);
}

void EditLog::add(Shelf& shelf, Edit edit) {
  if (edit.begin < edited_to_) {
    if (edit.begin + 1 < edited_to_ || !edit.has_padding_base || follows_insertion_) return;
    ++edit.begin;
    edit.bases.remove_prefix(1);
  }
  put_number(2 * (edit.begin - edited_to_));
  put_number(edit.end - edit.begin);
  put_number(edit.bases.size());
  waiting_ += edit.bases;
  length_ += edit.begin - edited_to_ + edit.bases.size();
  edited_to_ = edit.end;
  follows_insertion_ = edit.bases.size() > edit.end - edit.begin;
  shelve_if_full(shelf);
}

void EditLog::shelve_if_full(Shelf& shelf) {
  if (waiting_.size() < shelf.chunk_bytes) return;
  const Chunk chunk{shelf.file.append(waiting_), waiting_.size()};
  shelf.file.append({reinterpret_cast<const char*>(&last_chunk_), sizeof last_chunk_});
  last_chunk_ = chunk;
  shelved_bytes_ += chunk.bytes;
  // A long insertion must not leave every haplotype that has it with a large buffer.
  std::string().swap(waiting_);
}

std::string EditLog::take_all(Shelf& shelf) {
  std::string entries(shelved_bytes_, '\0');
  for (Chunk chunk = last_chunk_; chunk.bytes > 0;) {
    shelved_bytes_ -= chunk.bytes;
    shelf.file.read_at(chunk.start, entries.data() + shelved_bytes_, chunk.bytes);
    shelf.file.read_at(chunk.start + chunk.bytes, reinterpret_cast<char*>(&chunk), sizeof chunk);
  }
  entries += waiting_;
  *this = {};
  return entries;
}

void EditLog::spell(Shelf& shelf, ReferenceStore& reference, ByteBuffer& bases,
                    const std::function<void(std::string_view contig)>& take) {
  const std::string all = take_all(shelf);
  for (std::string_view entries = all; !entries.empty();) {
    const ReferenceStore::Contig& contig = *shelf.contigs[take_number(entries) / 2];
    std::string_view rest = reference.bases_of(contig);
    bases.clear();
    while (!entries.empty() && (entries[0] & kIsContig) == 0) {
      const std::uint64_t kept = take_number(entries) / 2;
      bases << rest.substr(0, kept);
      rest.remove_prefix(kept + take_number(entries));
      const std::uint64_t added = take_number(entries);
      bases << entries.substr(0, added);
      entries.remove_prefix(added);
    }
    bases << rest;
    take(contig.name);
  }
}

}  // namespace tseed::app
