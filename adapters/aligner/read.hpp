#pragma once

#include <htslib/sam.h>

#include <cstdint>
#include <memory>
#include <memory_resource>
#include <span>
#include <string_view>
#include <vector>

#include "adapters/common/byte_buffer.hpp"
#include "core/platform/prefetch.hpp"

namespace tseed::app {

inline constexpr unsigned kMateFlags = BAM_FREAD1 | BAM_FREAD2;

/// A read as it was sequenced. It points into bytes that someone else holds.
struct InputRead {
  std::string_view name;
  std::string_view bases;
  std::string_view qualities;
  /// Those to pass on, in the form that kept_tags.hpp describes.
  std::string_view tags;
  /// Of BAM's flags, only those that say which mate it is and whether it failed quality control.
  std::uint16_t flags = 0;
  /// Of the / and the digit that its name loses if it has a mate.
  std::uint16_t suffix_length = 0;
  /// Its record's in the file, from 1.
  std::uint64_t number = 0;

  [[nodiscard]] std::string_view name_as_mate() const { return {name.data(), name.size() - suffix_length}; }
  [[nodiscard]] std::size_t bytes() const { return name.size() + bases.size() + qualities.size() + tags.size(); }
};

/// Some reads, with the bytes that they point into.
struct ReadStore {
  /// As the file had it. The reads of FASTA and FASTQ stay there.
  ByteBuffer text;
  /// Whatever had to be made.
  std::pmr::monotonic_buffer_resource made;
  std::vector<InputRead> reads;

  /// Returns a copy that lasts.
  std::string_view keep(std::string_view bytes) {
    if (bytes.empty()) return {};
    char* const copy = static_cast<char*>(made.allocate(bytes.size(), 1));
    return {copy, write_text(copy, bytes)};
  }
  void add_copy(InputRead read) {
    for (std::string_view* field : {&read.name, &read.bases, &read.qualities, &read.tags}) *field = keep(*field);
    reads.push_back(read);
  }
};

/// A store that lasts for as long as any batch has a read of it.
using SharedStore = std::shared_ptr<ReadStore>;

/// Reads from several stores. They are not copied, since batches are made by one thread at a time.
class MoleculeBatch {
 public:
  void clear() {
    entries_.clear();
    stores_.clear();
    bytes_ = 0;
  }

  /// `mate` is BAM_FREAD1, BAM_FREAD2 or 0, and replaces what the read's own flags say.
  void add(const InputRead& read, const SharedStore& store, unsigned mate) {
    // Mates come from two stores in turn.
    const std::size_t count = stores_.size();
    if ((count < 1 || stores_[count - 1] != store) && (count < 2 || stores_[count - 2] != store))
      stores_.push_back(store);
    entries_.push_back({&read, mate});
    bytes_ += read.bytes();
  }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }
  InputRead operator[](std::size_t number) const {
    const auto [stored, mate] = entries_[number];
    InputRead read = *stored;
    read.flags = (read.flags & ~kMateFlags) | mate;
    if (mate != 0) read.name = stored->name_as_mate();
    return read;
  }
  /// A batch outgrows the nearest caches, so a loop over it calls this in each turn, with the fields that it reads.
  template <class... Fields>
  void fetch_ahead_of(std::size_t number, Fields... fields) const {
    constexpr std::size_t kAhead = 8;
    if (number + 2 * kAhead >= size()) return;
    prefetch_object(*entries_[number + 2 * kAhead].read);
    for (const auto text : std::initializer_list<std::string_view>{entries_[number + kAhead].read->*fields...})
      prefetch_letters(text.data(), text.size());
  }

 private:
  struct Entry {
    const InputRead* read;
    unsigned mate;
  };

  std::vector<Entry> entries_;
  std::vector<SharedStore> stores_;
  std::size_t bytes_ = 0;
};

}  // namespace tseed::app
