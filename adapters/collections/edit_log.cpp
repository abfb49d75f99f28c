#include "adapters/collections/edit_log.hpp"

#include "core/platform/varints.hpp"

namespace tseed::app {
namespace {

// An entry starts with a number whose lowest bit tells its kind. A contig's has that contig's number. An edit's has the
// bases kept since the last edit, and is followed by the number replaced, the number of new bases, and those bases.
constexpr std::uint64_t kIsContig = 1;

}  // namespace

EditLog::Shelf::Shelf(const std::string& directory, std::size_t logs)
    : file(directory), chunk_bytes(std::clamp<std::size_t>((std::size_t{4} << 20) / (logs + 1), 128, 1 << 16)) {}

void EditLog::start_contig(Shelf& shelf) {
  contigs_seen_ = shelf.contigs.size();
  edited_to_ = length_ = 0;
  append_varint(2 * (contigs_seen_ - 1) + kIsContig, waiting_);
  shelve_if_full(shelf);
}

void EditLog::add(Shelf& shelf, AlleleEdit edit) {
  if (edit.begin < edited_to_) {
    if (edit.begin + 1 < edited_to_ || !edit.has_padding_base || follows_insertion_) return;
    ++edit.begin;
    edit.bases.remove_prefix(1);
  }
  append_varint(2 * (edit.begin - edited_to_), waiting_);
  append_varint(edit.end - edit.begin, waiting_);
  append_varint(edit.bases.size(), waiting_);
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
  for (const char *entries = all.data(), *end = entries + all.size(); entries < end;) {
    const ReferenceStore::Contig& contig = *shelf.contigs[take_varint(entries) / 2];
    std::string_view rest = reference.bases_of(contig);
    bases.clear();
    while (entries < end && (entries[0] & kIsContig) == 0) {
      const std::uint64_t kept = take_varint(entries) / 2;
      bases << rest.substr(0, kept);
      rest.remove_prefix(kept + take_varint(entries));
      const std::uint64_t added = take_varint(entries);
      bases << std::string_view(entries, added);
      entries += added;
    }
    bases << rest;
    take(contig.name);
  }
}

}  // namespace tseed::app
