#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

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
    const std::size_t start = bytes_.size();
    bytes_ << read.name << read.bases << read.qualities << read.tags;
    entries_.push_back(
        {start, read.name.size(), read.bases.size(), read.qualities.size(), read.tags.size(), read.flags});
  }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }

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

/// A store that lasts for as long as any batch has a read of it.
using SharedStore = std::shared_ptr<ReadStore>;

/// Reads from several stores. They are not copied, since batches are made by one thread at a time.
class ReadBatch {
 public:
  void clear() {
    reads_.clear();
    stores_.clear();
    bytes_ = 0;
  }

  void add(const Read& read, const SharedStore& store) {
    // Mates come from two stores in turn.
    const auto latest = std::span(stores_).last(std::min<std::size_t>(stores_.size(), 2));
    if (std::ranges::find(latest, store) == latest.end()) stores_.push_back(store);
    reads_.push_back(read);
    bytes_ += read.name.size() + read.bases.size() + read.qualities.size() + read.tags.size();
  }

  [[nodiscard]] std::size_t size() const { return reads_.size(); }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }
  const Read& operator[](std::size_t read) const { return reads_[read]; }

 private:
  std::vector<Read> reads_;
  std::vector<SharedStore> stores_;
  std::size_t bytes_ = 0;
};

}  // namespace tseed::app
