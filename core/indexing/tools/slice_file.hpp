#pragma once

#include <atomic>
#include <vector>

#include "core/support/files.hpp"

namespace tseed {

/// A scratch file of numbered slices, which threads may write and read at once, in any order.
class SliceFile {
 public:
  explicit SliceFile(const std::string& directory) : file_(File::create_scratch(directory)) {}

  void set_slice_count(u64 count) { extents_.resize(count); }
  [[nodiscard]] u64 slice_count() const { return extents_.size(); }
  [[nodiscard]] u64 bytes() const { return bytes_; }

  template <class T>
  void write(u64 slice, const std::vector<T>& items) {
    const u64 bytes = items.size() * sizeof(T);
    extents_[slice] = {bytes_.fetch_add(bytes), bytes};
    file_.write_at(extents_[slice].offset, items.data(), bytes);
  }

  template <class T>
  void read(u64 slice, std::vector<T>& items) const {
    items.resize(extents_[slice].bytes / sizeof(T));
    file_.read_at(extents_[slice].offset, items.data(), extents_[slice].bytes);
  }

  /// In the order of the slices.
  template <class T, class Visit>
  void for_each(Visit visit) const {
    std::vector<T> items;
    for (u64 slice = 0; slice < slice_count(); ++slice) {
      read(slice, items);
      for (const T& item : items) visit(item);
    }
  }

 private:
  struct Extent {
    u64 offset = 0;
    u64 bytes = 0;
  };

  File file_;
  std::atomic<u64> bytes_{0};
  std::vector<Extent> extents_;
};

}  // namespace tseed
