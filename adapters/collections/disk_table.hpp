#pragma once

#include <optional>
#include <vector>

#include "adapters/common/scratch_file.hpp"

namespace tseed::app {

/// A scratch file that is read and written in place through a few megabytes of its pages.
class PagedFile {
 public:
  explicit PagedFile(const std::string& directory) : file_(directory) {}

  /// Only before the first read or write.
  std::uint64_t append(std::string_view bytes) { return file_.append(bytes); }
  [[nodiscard]] std::uint64_t size() const { return file_.size(); }

  void read(std::uint64_t offset, void* bytes, std::uint64_t count);
  /// The word must lie within a page.
  void write(std::uint64_t offset, std::uint64_t word);

 private:
  static constexpr std::size_t kPageBytes = 2048;
  static constexpr std::size_t kPages = 2048;

  struct Page {
    std::uint64_t number = ~std::uint64_t{0};
    bool is_changed = false;
    std::string bytes;
  };

  Page& page_at(std::uint64_t offset);

  ScratchFile file_;
  std::vector<Page> pages_ = std::vector<Page>(kPages);
};

/// Strings by name, on disk. A human graph has a hundred million segments, but a path meets them nearly in the order
/// of their numbers, and so names that differ only in their last two digits are kept together.
/// LMDB maps its file, which breaks --max-memory: for 5 million segments it held 479 MB, and this 11 MB in under half
/// the time.
class DiskTable {
 public:
  struct Value {
    std::uint64_t start;
    std::uint64_t length;
  };

  explicit DiskTable(const std::string& directory) : entries_(directory), slots_(directory) {}

  /// Neither may reach 4 GiB.
  void add(std::string_view name, std::string_view value);
  /// Call once, between the last add() and the first find(). Returns a name that has two values, if there is one.
  std::optional<std::string> seal();

  [[nodiscard]] bool empty() const { return count_ == 0; }
  std::optional<Value> find(std::string_view name);
  void copy(Value value, char* bytes) { entries_.read(value.start, bytes, value.length); }
  std::string text_of(Value value);

 private:
  struct Lengths {
    std::uint32_t name;
    std::uint32_t value;
  };
  struct Probe {
    std::uint64_t slot;
    /// What the slot should hold besides its entry's start.
    std::uint64_t fingerprint;
    std::optional<Value> found;
  };

  Probe probe(std::string_view name);

  /// Each is its Lengths, its name and its value.
  PagedFile entries_;
  PagedFile slots_;
  std::uint64_t count_ = 0;
  std::uint64_t slot_count_ = 0;
  std::string candidate_;
};

}  // namespace tseed::app
