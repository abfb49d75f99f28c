#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "adapters/common/byte_buffer.hpp"

namespace tseed::app {

/// A read as it was sequenced. It points into bytes that someone else holds.
struct Read {
  /// Without the number of a mate.
  std::string_view name;
  std::string_view bases;
  std::string_view qualities;
  /// Those to pass on, in the form that kept_tags.hpp describes.
  std::string_view tags;
  /// Of BAM's flags, only those that say which mate it is and whether it failed quality control.
  std::uint16_t flags = 0;
};

/// Reads that are laid end to end in bytes of their own.
class ReadStore {
 public:
  void clear() {
    bytes_.clear();
    entries_.clear();
  }

  void add(const Read& read) {
    entries_.push_back(
        {bytes_.size(), read.name.size(), read.bases.size(), read.qualities.size(), read.tags.size(), read.flags});
    bytes_ << read.name << read.bases << read.qualities << read.tags;
  }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::size_t bytes() const { return bytes_.size(); }

  /// Valid until the next add().
  Read operator[](std::size_t read) const {
    const Entry& entry = entries_[read];
    const char* bases = bytes_.data() + entry.start + entry.name;
    return {{bases - entry.name, entry.name},
            {bases, entry.bases},
            {bases + entry.bases, entry.qualities},
            {bases + entry.bases + entry.qualities, entry.tags},
            entry.flags};
  }

  [[nodiscard]] std::span<char> bases_of(std::size_t read) {
    return {bytes_.data() + entries_[read].start + entries_[read].name, entries_[read].bases};
  }

 private:
  struct Entry {
    std::size_t start;
    std::size_t name;
    std::size_t bases;
    std::size_t qualities;
    std::size_t tags;
    std::uint16_t flags;
  };

  ByteBuffer bytes_;
  std::vector<Entry> entries_;
};

}  // namespace tseed::app
