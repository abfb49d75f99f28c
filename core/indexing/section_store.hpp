#pragma once

#include <optional>

#include "core/index/index_file.hpp"
#include "core/writing/index_image.hpp"

namespace tseed {

/// Keeps finished sections in a scratch file, so that the index need never be in memory whole.
class SectionStore {
 public:
  explicit SectionStore(const std::string& directory) : file_(File::create_scratch(directory)) {}

  /// Moves the sections from `first` to `last` out of the image.
  void take(IndexImage& image, Section first, Section last) {
    for (auto id = static_cast<u32>(first); id <= static_cast<u32>(last); ++id) {
      const PackedArray& array = image.sections().arrays[id];
      file_.write_at(bytes_, array.data<u8>(), array.bytes());
      stored_[id] = {array.size(), array.width(), bytes_};
      bytes_ += array.bytes();
      image.borrow(static_cast<Section>(id), {});
    }
  }

  /// Of the sections here and in the image.
  [[nodiscard]] u64 total_bytes(const IndexImage& image) const {
    u64 bytes = bytes_;
    for (const PackedArray& array : image.sections().arrays) bytes += array.bytes();
    return bytes;
  }

  void write_index(const IndexImage& image, const File& output, const Workers& workers) const {
    std::vector<SectionSource> sources = sources_of(image.sections());
    for (u32 id = 0; id < kSectionCount; ++id) {
      const std::optional<Stored>& stored = stored_[id];
      if (!stored) continue;
      sources[id] = {stored->size, stored->width, [this, start = stored->offset](u64 offset, std::span<u8> bytes) {
                       file_.read_at(start + offset, bytes.data(), bytes.size());
                     }};
    }
    write_sections(sources, output, workers);
  }

 private:
  struct Stored {
    u64 size;
    u32 width;
    u64 offset;
  };

  File file_;
  u64 bytes_ = 0;
  std::array<std::optional<Stored>, kSectionCount> stored_;
};

}  // namespace tseed
